"""Survey programs that are known by the headings that they always write."""

from dataclasses import dataclass

from varvote.formats.grid import Row
from varvote.formats.words import fold


@dataclass(frozen=True)
class Exporter:
    name: str
    own_headings: str = ""  # of the columns that it adds to the answers, as `_key` spells them
    separator: str | None = None  # a pattern for what joins the choices within a cell

    def writes(self, heading: str) -> bool:
        return bool(self.own_headings) and _key(heading) in self.own_headings.split()


UNKNOWN = Exporter("")
# Options may hold ", " there, since the comma that joins them has no space after it.
QUALTRICS = Exporter(
    "Qualtrics",
    "startdate enddate status ipaddress progress durationinseconds finished recordeddate responseid "
    "responseset recipientlastname recipientfirstname recipientemail externalreference locationlatitude "
    "locationlongitude locationaccuracy distributionchannel userlanguage",
    separator=",(?! )",
)
# It gives each option a column, so a cell never holds two choices.
SURVEYMONKEY = Exporter(
    "SurveyMonkey",
    "respondentid collectorid startdate enddate ipaddress emailaddress firstname lastname customdata1",
    separator="(?!)",
)
DOMINION = Exporter(
    "Dominion",
    "cvrnumber tabulatornum batchid recordid imprintedid countinggroup precinctportion ballottype",
)
LIMESURVEY = Exporter(
    "LimeSurvey",
    "responseid datesubmitted lastpage startlanguage seed datestarted datelastaction submitdate startdate "
    "datestamp ipaddr refurl token",
)
TYPEFORM = Exporter("Typeform", "responsetype startdateutc stagedateutc submitdateutc networkid tags ending")
FORMS = Exporter("Microsoft Forms", "starttime completiontime lastmodifiedtime totalpoints quizfeedback")

_SIGNATURES = (
    (QUALTRICS, {"responseid", "finished"}),
    (SURVEYMONKEY, {"respondentid", "collectorid"}),
    (DOMINION, {"cvrnumber", "tabulatornum"}),
    (LIMESURVEY, {"lastpage", "startlanguage"}),
    (TYPEFORM, {"networkid", "submitdateutc"}),
    (FORMS, {"starttime", "completiontime"}),
)


def _key(heading: str) -> str:
    return "".join(filter(str.isalnum, fold(heading)))


def recognise(header: Row) -> Exporter:
    keys = set(map(_key, header))
    return next((exporter for exporter, signature in _SIGNATURES if signature <= keys), UNKNOWN)


def is_import_row(row: Row) -> bool:
    """The last of Qualtrics's three header rows."""
    return any(cell.startswith(('{"ImportId"', "{'ImportId'")) for cell in row[:3])
