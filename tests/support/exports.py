"""Random elections, written as the programs and people that make ballot files write them.

Each style takes a `Poll` and returns its rows and the options that a user would give. All of it is invented.
"""

import csv
import io
import random
from dataclasses import dataclass

OPTIONS = ["Tea", "Oat milk", "Rum", "Café crème", "Cider", "Lime soda", "Kvass", "Ginger beer"]
DAYS = ["Monday", "Friday", "Sunday"]
FIRST_NAMES = ("Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gil")
PEOPLE = [f"{first} {last}" for last in ("Lee", "Kim", "Roy", "Ito") for first in FIRST_NAMES]
QUESTION = "Which drinks do you like?"


@dataclass
class Poll:
    rng: random.Random
    names: list
    ballots: list

    def marks(self, ballot, yes, no):
        return [yes if name in ballot else no for name in self.names]

    def echoes(self, ballot, no=""):
        return [name if name in ballot else no for name in self.names]

    def days(self, at):
        """The answers to a second question, which must not be counted."""
        return [day for place, day in enumerate(DAYS) if (at + 1) >> place & 1]

    def day_cells(self, at, yes=None, no=""):
        return [(yes or day) if day in self.days(at) else no for day in DAYS]

    def write_in(self, at):
        return {1: "Kefir, or ayran", 4: "water"}.get(at, "")

    def rename(self, names):
        renamed = dict(zip(self.names, names, strict=False))
        self.names = list(renamed.values())
        self.ballots = [[renamed[name] for name in ballot] for ballot in self.ballots]

    @property
    def cast(self):
        return list(enumerate(self.ballots))

    @property
    def scores(self):
        return {name: sum(name in ballot for ballot in self.ballots) for name in self.names}


def stamp(at):
    return f"2031-05-05 09:{at:02}:00"


def limesurvey(poll):
    other = poll.rng.choice(["Other", "Sonstiges", "Muu"])
    yes, no = poll.rng.choice([("Yes", "No"), ("Ja", "Nein"), ("Y", "")])
    header = ["Response ID", "Date submitted", "Last page", "Start language", "Seed", "Are you a member?"]
    header += [f"{QUESTION} [{name}]" for name in (*poll.names, other)] + [f"When? [{day}]" for day in DAYS]
    rows = []
    for at, ballot in poll.cast:
        cells = poll.marks(ballot, yes, no if ballot else "N/A")
        start = [at + 3, stamp(at), 1, "en", 7919 * at, yes]
        rows.append([*start, *cells, poll.write_in(at), *poll.day_cells(at, yes, no)])
    return [header, *rows], {"column": "drinks"}


def surveymonkey(poll):
    gaps = [""] * len(poll.names)
    rows = [
        [
            "Respondent ID",
            "Collector ID",
            "Start Date",
            "Email Address",
            "Town",
            QUESTION,
            *gaps,
            "When",
            "",
            "",
        ],
        ["", "", "", "", "Response", *poll.names, "Other (please specify)", *DAYS],
    ]
    are_codes = poll.rng.random() < 0.3
    for at, ballot in poll.cast:
        cells = poll.echoes(ballot)
        if are_codes:
            cells = [place if cell else "" for place, cell in enumerate(cells, 1)]
        town = ["Ely, Cambs", "Ely"][at % 2]
        rows.append([11400 + at, 77, stamp(at), "", town, *cells, poll.write_in(at), *poll.day_cells(at)])
    return rows, {"column": "drinks"}


def qualtrics(poll):
    """With a column to an option or all in one cell, and with two header rows or three."""
    is_split = poll.rng.random() < 0.6
    codes, labels = ["Q1"], [f"{QUESTION} - Selected Choice"]
    if is_split:
        codes = [f"Q1_{place}" for place in range(1, len(poll.names) + 1)]
        labels = [f"{QUESTION} - Selected Choice - {name}" for name in poll.names]
    else:
        poll.rename(["Tea, Earl Grey", *OPTIONS[1:]])
    rows = [
        ["StartDate", "Status", "Progress", "Finished", "ResponseId", *codes, "Q1_9_TEXT", "Q10"],
        ["Start Date", "Response Type", "Progress", "Finished", "Response ID", *labels],
    ]
    rows[1] += [f"{QUESTION} - Other - Text", "When?"]
    if poll.rng.random() < 0.7:
        rows.append([f'{{"ImportId":"{code}"}}' for code in rows[0]])
    is_numeric = poll.rng.random() < 0.5
    for at, ballot in poll.cast:
        cells = poll.marks(ballot, 1, "") if is_numeric else poll.echoes(ballot)
        answers = cells if is_split else [",".join(ballot)]
        rows.append(
            [stamp(at), 0, 100, True, f"R_{at}x", *answers, poll.write_in(at), ",".join(poll.days(at))]
        )
    return rows, {"column": poll.rng.choice(["Q1", "drinks"])}


def coded(poll):
    """A survey that has been through R."""
    rows = [["id", *(f"Q1_{place}" for place in range(1, len(poll.names) + 1)), "Q2_1", "Q2_2", "Q2_3"]]
    rows += [[at + 1, *poll.echoes(ballot, "NA"), *poll.day_cells(at, no="NA")] for at, ballot in poll.cast]
    return rows, {"column": "Q1"}


def typeform(poll):
    rows = [
        ["#", *poll.names, "Other", *DAYS, "Any news?", "Start Date (UTC)", "Submit Date (UTC)", "Network ID"]
    ]
    for at, ballot in poll.cast:
        answers = [*poll.echoes(ballot), poll.write_in(at), *poll.day_cells(at), at % 2]
        rows.append([f"a{at}f", *answers, stamp(at), stamp(at), f"{at}b3"])
    return rows, {"column": poll.names[0]}


def dashed(poll):
    rows = [["Timestamp", *(f"Drinks - {name}" for name in poll.names), *(f"Days - {day}" for day in DAYS)]]
    rows += [[stamp(at), *poll.marks(ballot, 1, 0), *poll.day_cells(at, 1, 0)] for at, ballot in poll.cast]
    return rows, {"column": "Drinks"}


def microsoft_forms(poll):
    rows = [["ID", "Start time", "Completion time", "Email", "Name", QUESTION, "Anything else?"]]
    for at, ballot in poll.cast:
        answer = "".join(f"{name};" for name in ballot)
        rows.append([at + 1, stamp(at), stamp(at), "anonymous", "", answer, poll.write_in(at)])
    return rows, {}


def google_forms(poll):
    poll.rename(poll.rng.choice([OPTIONS, [f"${low},000-${low},999" for low in range(1, 9)]]))
    joint, blank = poll.rng.choice([";", ", "]), poll.rng.choice(["", "NA"])
    rows = [["Timestamp", QUESTION, "Rate them [Food]", "Rate them [Music]"]]
    rows += [
        [stamp(at), joint.join(ballot) or blank, "Good", ["Bad", "Good"][at % 2]] for at, ballot in poll.cast
    ]
    return rows, {}


def nextcloud(poll):
    poll.rename([f"Mon, Jul {day}, 2031 6:00 PM" for day in range(1, 9)])
    start, end = poll.rng.choice([("From", "To"), ("Von", "Bis")])
    has_mail = poll.rng.randint(0, 1)
    rows = [["Choir night"], ["Which evening suits?"], [start, *[""] * has_mail, *poll.names]]
    rows.append([end, *[""] * has_mail, *(name.replace("6:00", "8:00") for name in poll.names)])
    for at, ballot in poll.cast:
        mail = [f"v{at}@example.org"] * has_mail
        rows.append([PEOPLE[at], *mail, *poll.marks(ballot, "✔", poll.rng.choice("❌❔"))])
    return rows, {"maybe": "no"}


def doodle(poll):
    poll.rename([f"May 2031 Mon {day} 10:00 – 11:00" for day in range(1, 9)])
    m = len(poll.names)
    rows = [['Poll "Lunch"'], ["https://example.org/poll/abc"], [], ["", "May 2031"]]
    rows += [["", *(f"Mon {day + 1}" for day in range(m))], ["", *["10:00 – 11:00"] * m]]
    rows += [[PEOPLE[at], *poll.marks(ballot, "OK", "")] for at, ballot in poll.cast]
    return [*rows, ["Count", *poll.scores.values()]], {}


def framadate(poll):
    rows = [["", *poll.names, ""]]
    rows += [[PEOPLE[at], *poll.marks(ballot, "Oui", "Non"), ""] for at, ballot in poll.cast]
    return rows, {}


def r_table(poll):
    extra = poll.rng.randint(0, 1)
    rows = [[*poll.names, *["day"] * extra]]
    voters = poll.rng.choice([PEOPLE, range(1, 99)])
    rows += [[voters[at], *poll.marks(ballot, 1, 0), *[100 + at] * extra] for at, ballot in poll.cast]
    return rows, {}


def tracker(poll):
    yes = poll.rng.choice(["x", 1])
    n, scores = len(poll.ballots), poll.scores.values()
    total = poll.rng.choice(["Total picks made", "Known Votes", "n", "Total"])
    rows = [
        ["Tracker"],
        [poll.rng.choice(["Voter", "Writer", "Updated today"]), *poll.names, total, "Source"],
    ]
    rows.append(
        [poll.rng.choice(["Share", "Public ballots"]), *(f"{100 * score / n:.1f}%" for score in scores)]
    )
    rows.append([poll.rng.choice(["Votes", "Known so far"]), *scores])
    rows += [[PEOPLE[at], *poll.marks(ballot, yes, ""), len(ballot), "blog"] for at, ballot in poll.cast]
    rows.append(["Needed to win", *(n - score + 2 for score in scores)])
    return rows, poll.rng.choice([{}, {"approve": yes}, {"layout": "matrix"}])


def dominion(poll):
    m = len(poll.names)
    rows = [["City election", "5.10"], ["", "", "", *["Drinks (Vote For=9)"] * m, *["Day (Vote For=3)"] * 3]]
    rows += [["", "", "", *poll.names, *DAYS], ["CvrNumber", "TabulatorNum", "BallotType", *["NP"] * m]]
    for at, ballot in poll.cast:
        rows.append([at + 1, 1, "Type 1", *poll.marks(ballot, 1, 0), *poll.day_cells(at, 1, 0)])
    return rows, {"column": "Drinks"}


def counted_matrix(poll):
    counts = [poll.rng.randint(2, 30) for _ in poll.ballots]
    rows = [["# Ballots, as counted"], list(poll.names)]
    for count, ballot in zip(counts, poll.ballots, strict=True):
        first, *rest = poll.marks(ballot, 1, 0)
        rows.append([f"{count}:{first}", *rest])
    poll.ballots = [ballot for count, ballot in zip(counts, poll.ballots, strict=True) for _ in range(count)]
    return rows, {}


def counted_lines(poll):
    listed = [(poll.rng.randint(2, 300), ballot) for ballot in poll.ballots[:15] if ballot]
    poll.ballots = [ballot for count, ballot in listed for _ in range(count)]
    if poll.rng.random() < 0.5:
        return [["# Drinks", " as counted"], *([count, *ballot] for count, ballot in listed)], {
            "weight_column": 1
        }
    return [[f"{count}:{ballot[0]}", *ballot[1:]] for count, ballot in listed], {}


STYLES = [
    limesurvey, surveymonkey, qualtrics, coded, typeform, dashed, microsoft_forms, google_forms, nextcloud,
    doodle, framadate, r_table, tracker, dominion, counted_matrix, counted_lines,
]  # fmt: skip


def export(style, seed):
    """The text of a random election in this style, the options that read it, its voters and its scores."""
    rng = random.Random(seed)
    names = rng.sample(OPTIONS, rng.randint(3, 8))
    ballots = [[name for name in names if rng.random() < 0.45] for _ in range(rng.randint(6, 24))]
    # Everybody is approved once, since some styles do not show a candidate whom nobody approves.
    ballots[rng.randrange(1, 3)] = names[:-1]
    ballots[rng.randrange(3, 6)] = names[-1:]
    poll = Poll(rng, names, ballots)
    rows, options = style(poll)
    if rng.random() < 0.4 and style is not r_table:
        rows = [[*row, *[""] * (max(map(len, rows)) - len(row))] for row in rows]
    out = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=rng.choice(",,;\t"), quoting=quoting).writerows(rows)
    return out.getvalue(), options, len(poll.ballots), poll.scores
