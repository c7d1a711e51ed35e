"""A report's findings in words, for every format."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Sequence

from varvote.core.text import counted
from varvote.reporting.report import Report
from varvote.reporting.table import summary
from varvote.reporting.table.findings import Findings, Pair, Twins
from varvote.reporting.wording.cultures import culture_words
from varvote.search.cells import Cell

LEADERS_TITLE = "The most axioms in each group"
TWINS_TITLE = "Axioms that go together here"
RARITIES_TITLE = "Found in one rule only"
PAIRS_TITLE = "Pairs that no rule here has"
TWINS_SCOPE = "A pattern among these rules is no proof of equivalence."
_SHIPPED = "These are the results shipped with varvote; to search afresh, add --effort standard."


def listed(words: Iterable[str], most: int | None = None) -> str:
    """As in "a, b and c", or "a, b and 4 more"."""
    shown = list(words)
    if most is not None and len(shown) > most + 1:
        shown = [*shown[:most], f"{len(shown) - most} more"]
    *first, last = shown
    return f"{', '.join(first)} and {last}" if first else last


def tally_sentence(report: Report) -> str:
    """The size of the table, and how its cells came out."""
    counts = Counter(map(summary.state, report.cells))
    outcomes = {
        "proved": _proved_words(report.cells),
        "holds": "unviolated in a search",
        "violated": "refuted",
        "rounding": "violated perhaps only through rounding",
        "untested": "untested",
        "error": "in error",
    }
    parts = [f"{counts[key]:,} {words}" for key, words in outcomes.items() if counts[key]]
    table = f"{counted(len(report.rules), 'rule')} against {counted(len(report.axioms), 'axiom')}"
    return f"{table}: {listed(parts)}." if parts else f"{table}."


def _proved_words(cells: Iterable[Cell]) -> str:
    """Even a headline says how far its proofs go."""
    depths = summary.proof_depths(cells)
    fewest, most = min(depths, default=0), max(depths, default=0)
    return f"proved for up to {most if fewest == most else f'{fewest}–{most}'} candidates"


def evidence_words(cells: Sequence[Cell]) -> str:
    """How the cells that hold divide, as in "26 proved for up to 5 candidates and 3 only searched"."""
    counts = Counter(map(summary.state, cells))
    kinds = {"proved": _proved_words(cells), "holds": "only searched"}
    parts = [f"{counts[key]} {words}" for key, words in kinds.items() if counts[key]]
    return " and ".join(parts)


def strength(proved: bool) -> str:
    """The state whose mark a finding carries: that of the weakest cell it rests on."""
    return "proved" if proved else "holds"


def set_aside_sentence(found: Findings) -> str:
    if not found.set_aside:
        return ""
    return f"Not counted, since their ticks need care: {listed(found.set_aside, 3)}."


def twins_words(twins: Twins, report: Report) -> str:
    if len(twins.rules) == len(report.rules):
        return f"in all {len(report.rules)} rules"
    return f"in the same {len(twins.rules)} rules"


def pair_verdict(pair: Pair) -> str:
    """One or two words, which `pair_scopes` qualifies."""
    if pair.design is None:
        return "not asked"
    return {True: "possible", False: "impossible", None: "unsettled"}[pair.design["possible"]]


def design_command(axioms: Sequence[str]) -> str:
    return "varvote design " + " ".join(f"--axiom {shlex.quote(axiom)}" for axiom in axioms)


def _shape(entry: summary.Entry) -> str:
    return f"{counted(entry['candidates'], 'candidate')} and {counted(entry['voters'], 'voter')}"


def pair_scopes(pairs: Iterable[Pair]) -> list[str]:
    """Exactly what each verdict among these means."""
    sentences = []
    for pair in pairs:
        verdict = pair_verdict(pair)
        if pair.design is None:
            sentences.append("Not asked: `varvote design` says whether any rule could have both.")
            continue
        size = _shape(pair.design)
        scopes = {
            "impossible": "Impossible: proved for anonymous rules that return one committee, already with "
            f"up to {size}. Rules that can tie are not covered.",
            "possible": f"Possible: some rule, perhaps a contrived one, has both with up to {size}. "
            "Nothing follows for larger elections.",
            "unsettled": "Unsettled: `varvote design` needs more work than a report gives it.",
        }
        sentences.append(scopes[verdict])
    return list(dict.fromkeys(sentences))


def required_sentence(report: Report) -> str:
    """How many rules have what `--require` asked for, and where the verdicts came from."""
    kept, total = len(report.rules), len(report.rules) + len(report.left_out)
    verb = "has" if kept == 1 else "have"
    sentence = f"{kept} of {counted(total, 'rule')} {verb} {listed(report.required)}."
    return f"{sentence} {_SHIPPED}" if report.shipped else sentence


def rates_caption(report: Report) -> str:
    """The elections that the rates are shares of. Empty if the report has no rates."""
    rate = next((cell.evidence["rate"] for cell in report.cells if cell.evidence.get("rate")), None)
    if rate is None:
        return ""
    return f"random elections with {_shape(rate)}, from the {culture_words([rate['culture']])}"
