"""One election as a self-contained page for a board. It has no script, so it prints and mails as it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from varvote._version import VERSION
from varvote.core.text import counted
from varvote.formats import Reading
from varvote.reporting.election import explanations, outcomes
from varvote.reporting.election.audit import Audit, titles
from varvote.reporting.election.phrases import whole_percent
from varvote.reporting.election.results import Group, Results
from varvote.reporting.html import render_page

_FIRST_ROWS, _RUNNERS_UP = 20, 5  # a longer chart goes on at the end of the page
_MOST_FIRST_ROWS = 60  # more would push the margins and the findings back by pages
_FEW_LATER_ROWS = 12  # which would not be worth a section of their own
_NAMED_WINNERS = 16  # the chart alone shows the members of a larger committee


class ChartRow(NamedTuple):
    """A candidate's bar."""

    rank: int
    name: str
    score: int
    share: str
    length: float
    """In percent of the longest bar."""
    faint: bool
    """The candidate loses under the only outcome that there is."""
    marks: Sequence[str]
    """One for each outcome that is not a cut."""
    chance: str


def election_page(audit: Audit, reading: Reading, file_name: str) -> str:
    """How the file was read, the scores with each rule's cut, the winners, the margins and the findings."""
    results = audit.results
    cuts = {len(group.ever): group for group in results.groups if _is_cut(results, group)}
    marked = [group for group in results.groups if not _is_cut(results, group)]
    rows = [_chart_row(results, candidate, marked) for candidate in results.ranking]
    first = _first_rows(results)
    return render_page(
        "board.html",
        ["base.css", "board.css"],
        [],
        results=results,
        audit=audit,
        reading=reading,
        file_name=file_name,
        version=VERSION,
        rows=rows[:first],
        later_rows=rows[first:],
        cuts=cuts,
        marked=marked,
        meanings={mark: outcomes.MEANINGS[mark] for row in rows for mark in row.marks},
        most_named=_NAMED_WINNERS,
        outcomes=outcomes,
        explanations=explanations,
        titles=titles,
        counted=counted,
    )


def _first_rows(results: Results) -> int:
    """How many bars stand at the top of the page. For a few rules they go on past the lowest winner."""
    candidates = len(results.ranking)
    ends = [max(map(results.rank.__getitem__, group.ever), default=0) for group in results.groups]
    lowest = max((end for end in ends if results.few_rules and end <= _MOST_FIRST_ROWS), default=0)
    wanted = max(_FIRST_ROWS, lowest + _RUNNERS_UP)
    return candidates if candidates - wanted <= _FEW_LATER_ROWS else wanted


def _is_cut(results: Results, group: Group) -> bool:
    """Whether a line across the chart says who wins."""
    return group.only_committee is not None and results.is_top(group.only_committee)


def _chart_row(results: Results, candidate: int, marked: Sequence[Group]) -> ChartRow:
    election, chances = results.election, results.only_chances
    score = election.scores[candidate]
    return ChartRow(
        rank=results.rank[candidate],
        name=election.label(candidate),
        score=score,
        share=whole_percent(score, election.n_voters),
        length=round(100 * score / max(1, *election.scores), 2),
        faint=len(results.groups) == 1 and candidate not in results.groups[0].ever,
        marks=[outcomes.mark(group, candidate) for group in marked],
        chance=whole_percent(chances.wins[candidate], chances.samples) if chances else "",
    )
