"""What a heading or a row's label says about its role. Every test takes the text as it was written."""

import re

from varvote.core.text import spreadsheet_text
from varvote.formats.words import fold, tidy


class _Headings:
    """A test for whole headings, whatever their case, hyphens and closing punctuation."""

    def __init__(self, *patterns: str) -> None:
        self._pattern = re.compile("|".join(patterns))

    def __call__(self, text: str) -> bool:
        key = fold(text[:200].replace("-", " ").replace("_", " ")).rstrip(":.?")
        return bool(self._pattern.fullmatch(key))

    def __or__(self, other: "_Headings") -> "_Headings":
        return _Headings(self._pattern.pattern, other._pattern.pattern)


_PERSON = "voter|participant|respondent|user|reviewer|member|judge|juror|elector|person|student|wähler|votant"
is_voter = _Headings(
    rf"({_PERSON}|ballot|cvr|record|response|row) ?(id|name|number|no|#)|{_PERSON}|participants|teilnehmer",
    r"x?id|uuid|#|nr|index|unnamed: 0|(your |full )?name|nom|who|guest|e ?mail( address)?",
)
# Never a candidate, even if the column holds only 0 and 1.
is_bookkeeping = _Headings(
    rf"({_PERSON}|ballot)( ?(name|number|no|#))?|(.* )?id|({_PERSON}|ballot|group|cluster|case|resp)id|xid|#",
    r"unnamed: 0|n (comments|votes|agree|disagree)|precinct|ballot (style|type)",
    r"(row )?total( (votes|approvals))?|sum|(number|#|n) (of )?(votes|approvals|picks)",
)
# Seldom a candidate: only if the column is marked like the others.
is_detail = _Headings(
    r"(first |last |user|sur)name|time ?stamp|date|time|zeitstempel|horodateur|marca temporal",
    r"(start|end|completion|submit|last modified) ?(date|time)|(created|submitted|updated)( at| on)?",
    r"(any |other |further )*(comments?|notes?|remarks?|feedback)|source( link)?|link|ip( address)?",
    r"age|gender|sex|ward|district|county|city|country|region|zip|postcode|custom data.*",
    r"affiliation|outlet|department|group|count|votes",
)
is_weight = _Headings(r"((voter|survey) )?weights?|multiplicity|count|voters|frequency|(number of|n) voters")
is_candidate = _Headings(
    r"(approved )?(candidate|option|alternative|project|item|paper|nominee|proposal)s?( ?(id|name))?",
    r"(statement|submission)( id)?|comment id",
)
is_answer = _Headings(
    r"(approv(ed|als?|es)|choices?|votes?|ballots?|picks?|selected|selections?|answers?)( (for|candidates?))?"
)
is_value = _Headings(r"value|approv(ed|als?|es?)|vote|score|points|rating|rank(ing)?|response|answer|bid")
is_slot = _Headings(r"(choice|vote|pick|approval|selection|candidate|option|nominee) ?#?\d+")
is_rank = _Headings(
    r"(rank(ing)?|pref(erence)?) ?\d*",
    r"(\d+(st|nd|rd|th)|first|second|third|fourth|fifth)( (choice|place|pref.*))?",
)
is_write_in = _Headings(
    r"(others?|autres?|sonstiges?|andere?s?|otr[oa]s?|outr[oa]s?|altro|inne|comment)( ?[(:,].*| comment)?",
    r".*(please (specify|state|describe)|open ended response|write in).*|(.* )?text",
)
is_total = _Headings(r"(grand )?(totals?|count|sum)( votes)?")
is_about_voter = is_voter | is_bookkeeping | is_detail | is_weight
is_known_heading = is_about_voter | is_candidate | is_answer
# Compiled apart, since it is tried on the label of every row of a large table.
SUMMARY_LABEL = re.compile(
    r"(?i)((grand |sub[ -]?|vote |column )?(totals?|counts?|sum|tally)([ _](of )?(votes|approvals|yes))?"
    r"|summe|somme|gesamt|anzahl|nombre|totaal|totale|votes|approvals|results?|score"
    r"|percent(age)?s?|pct|%|average|mean|[#%] of .*)[:.]?"
)
_SUMMARY_WORD = re.compile(
    r"(?i)(?<![a-z])(totals?|count|sum|tally|percent\w*|share|average|needed|ballots|votes|picks)(?![a-z])|%"
)
_TIME = re.compile(r"(?i)\d:\d\d|\d[/-]\d|\d\.\d+\.|\d ?[ap]m\b|\dh|\b(19|20)\d\d\b")


def is_summary(text: str) -> bool:
    return bool(SUMMARY_LABEL.fullmatch(tidy(text)))


def hints_at_summary(text: str) -> bool:
    """Too weak to act on alone: 'Count Basie' is a voter."""
    return bool(_SUMMARY_WORD.search(text))


def holds_time(text: str) -> bool:
    return bool(_TIME.search(text))


def _needs_guard(name: str) -> bool:
    bare = name.lstrip("'")
    return spreadsheet_text(name) != name or is_known_heading(bare) or is_value(bare) or is_summary(bare)


def guarded(name: str) -> str:
    """A heading that neither a spreadsheet nor the reader takes for anything but a candidate."""
    return "'" + name if _needs_guard(name) else name


def unguarded(cell: str) -> str:
    return tidy(cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell)
