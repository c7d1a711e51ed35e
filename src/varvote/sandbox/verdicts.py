"""One rule's row of verdicts for the page: what changed, and counterexamples to load into the grid."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import Any

from varvote.core.bits import indices
from varvote.core.election import Election, merge_runs
from varvote.core.internal import run_counts, run_masks
from varvote.reporting.report import Report
from varvote.reporting.table.page_data import page_data
from varvote.search.cells import Step

Verdicts = dict[str, str]
"""By axiom. Errors are left out, since a typo is no change of verdict."""

_ROW_EACH = 12  # voters; past this many, equal ballots that follow each other share a row


class Comparison:
    """Compares a rule's verdicts, stage by stage, with those from before the last save.

    Like is compared with like: a quick search that misses what the longer one had found is no change.
    """

    def __init__(self, earlier: list[Verdicts]) -> None:
        self._earlier = earlier
        self.stages: list[Verdicts] = []
        self._was: Verdicts = {}

    def row(self, report: Report) -> dict[str, Any]:
        """The next stage's row. A cell has `was` if the save changed it, and `late` if it only now failed."""
        now: Verdicts = {cell.axiom: cell.verdict for cell in report.cells if not cell.error}
        # If the earlier run was cut short, the changes seen so far stand.
        before = self._earlier[len(self.stages)] if len(self.stages) < len(self._earlier) else self._was
        self._was = {axiom: was for axiom, was in before.items() if now.get(axiom, was) != was}
        self.stages.append(now)
        row = page_data(report)
        for axiom, shown in zip(row["axioms"], row["cells"][0], strict=True):
            cell = report.cell(report.rules[0]["spec"], axiom["name"])
            if cell.axiom in self._was:
                shown["was"] = self._was[cell.axiom]
            if cell.counterexample:
                shown["late"] = self.stages[0].get(cell.axiom) != "violated"
                _make_loadable(shown["steps"], cell.counterexample.steps)
            elif cell.error and (where := cell.error.get("election")):
                shown["election"] = {key: where.get(key) for key in ("candidates", "ballots", "counts")}
        return row


def _make_loadable(grids: list[dict[str, Any]], steps: tuple[Step, ...]) -> None:
    """Give each grid its `election`, whose rows are the grid's rows but for those that are gone."""
    one_each = max((step.election.n_voters for step in steps), default=0) <= _ROW_EACH
    for grid, step in zip(grids, steps, strict=True):
        if one_each:
            rows = [(sorted(ballot), 1) for ballot in step.election.ballots]
        else:
            grid["voters"], rows = _counted_rows(
                steps[0], step, [column["name"] for column in grid["columns"]]
            )
        grid["election"] = {
            "candidates": step.election.n_candidates,
            "ballots": [ballot for ballot, _ in rows],
            "counts": [count for _, count in rows],
        }


class _Runs:
    """An election's voters, as runs of equal ballots."""

    def __init__(self, election: Election) -> None:
        self._masks, counts = merge_runs(run_masks(election), run_counts(election))
        self.ends = list(accumulate(counts))

    def ballot(self, voter: int) -> list[int]:
        return list(indices(self._masks[bisect_right(self.ends, voter)]))


def _counted_rows(
    first: Step, step: Step, columns: list[str]
) -> tuple[list[dict[str, Any]], list[tuple[list[int], int]]]:
    """The marks of each row, and its ballot and count.

    The report's grids gather equal ballots wherever they stand. These keep the voters' order, since the rules
    are run on them. Voters are matched by position, unless some have left.
    """
    before, after = _Runs(first.election), _Runs(step.election)
    old_voters, voters = first.election.n_voters, step.election.n_voters
    matched = voters >= old_voters
    marked: list[dict[str, Any]] = []
    rows = []
    for start, end in pairwise(sorted({0, *after.ends, *(before.ends if matched else ())})):
        ballot = after.ballot(start)
        new = old = {step.names[c] for c in ballot}
        if matched and start < old_voters:
            old = {first.names[c] for c in before.ballot(start)}
        signs = dict.fromkeys(new, "1") | dict.fromkeys(new - old, "+") | dict.fromkeys(old - new, "-")
        marks = "".join(signs.get(name, "0") for name in columns)
        marked.append({"change": "new" if start >= old_voters else "", "marks": marks})
        rows.append((ballot, end - start))
    if not matched:
        marked.append({"change": "gone", "marks": "", "count": old_voters - voters})
    return marked, rows
