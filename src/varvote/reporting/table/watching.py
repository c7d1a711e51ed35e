"""What `check --watch` says after each stage of each round.

A round has up to three stages: the quick search, the search that was asked for, and the proofs. A stage is
compared with the same stage of the round before, since a quick search that misses what the standard one found
last time is no sign that the save mended it.
"""

from __future__ import annotations

from varvote.core.text import counted, printable
from varvote.reporting.report import Report
from varvote.reporting.table import profile, summary
from varvote.reporting.table.terminal import headed
from varvote.search.cells import Cell

_Verdicts = dict[tuple[str, str], str]


class Watcher:
    """Remembers each stage's verdicts from one save to the next."""

    def __init__(self, in_full: bool) -> None:
        self._in_full = in_full
        self._latest: dict[int, _Verdicts] = {}
        self._this_round: list[_Verdicts] = []
        self._announced: set[tuple[str, str, str]] = set()

    def start_round(self) -> None:
        self._this_round, self._announced = [], set()

    def text(self, report: Report, final: bool, columns: int | None) -> str:
        """What to print for the round's next stage. `columns` is as for `profile.check_text`."""
        stage = len(self._this_round)
        before_save = self._latest.get(stage)
        news = []
        if before_save is not None:
            news += self._changes(report, before_save, columns)
        if stage:
            deeper = [cell for cell in report.cells if self._is_news(cell, self._this_round[-1])]
            if found := sum(cell.verdict == "violated" for cell in deeper):
                news.append(f"This stage found {counted(found, 'violation')} that the one before it missed.")
                news += self._violations(report, deeper, columns)
        self._latest[stage] = {(cell.rule, cell.axiom): cell.verdict for cell in report.cells}
        self._this_round.append(self._latest[stage])
        if stage == 0 and before_save is None:
            news = self._violations(report, list(report.cells), columns)
        return profile.stage_text(report, news, final)

    def _violations(self, report: Report, cells: list[Cell], columns: int | None) -> list[str]:
        return profile.violation_sections(report, cells, self._in_full, columns)

    def _is_news(self, cell: Cell, earlier: _Verdicts) -> bool:
        changed = earlier.get((cell.rule, cell.axiom), cell.verdict) != cell.verdict
        return changed and (cell.rule, cell.axiom, cell.verdict) not in self._announced

    def _changes(self, report: Report, earlier: _Verdicts, columns: int | None) -> list[str]:
        changed = [cell for cell in report.cells if self._is_news(cell, earlier)]
        self._announced.update((cell.rule, cell.axiom, cell.verdict) for cell in changed)
        # A crash turns every cell of a rule into an error, which is one piece of news.
        shown = [cell for cell in changed if "error" not in (cell.verdict, earlier[cell.rule, cell.axiom])]
        lines = []
        for cell in shown:
            whose = f" ({cell.rule})" if len(report.rules) > 1 else ""
            change = f"{earlier[cell.rule, cell.axiom]} → {cell.verdict}"
            lines.append(printable(f"  {summary.mark(cell)} {cell.axiom}: {change}{whose}"))
        if failing := len(changed) - len(shown):
            lines.append(f"  {counted(failing, 'verdict')} went to or from error.")
        if added := sum((cell.rule, cell.axiom) not in earlier for cell in report.cells):
            lines.append(f"  {counted(added, 'new verdict')}.")
        if not lines:
            return ["No further verdict changed." if self._announced else "No verdict changed."]
        title = f"Changed by this save, at the {report.effort} effort"
        return [*self._violations(report, shown, columns), headed(title, lines)]
