"""The winners of one election under several rules, as JSON and as text for its organiser."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from varvote.core.election import Election
from varvote.core.text import counted, printable

WIDTH = 80
_NAMES_IN_FULL = 120  # characters; where a committee's names take more, their ranks stand for them
_EXACT_IN_JSON = 1 << 53


@dataclass(frozen=True)
class Winners:
    rule: str
    committees: list[frozenset[int]] = field(default_factory=list)
    complete: bool = False
    """Whether these are all the tied committees."""
    optimal: bool = False
    """Whether they are proved to win."""
    ties: int | None = None
    """How many committees win, if that is known."""
    cut_by_limit: bool = False
    """Whether more committees are known to tie than are listed."""
    value: int | Fraction | None = None
    bound: int | Fraction | None = None
    error: str | None = None


def winners_json(election: Election, results: Iterable[Winners]) -> dict[str, Any]:
    names = election.names
    return {
        "format": 1,
        "candidates": list(names),
        "voters": election.n_voters,
        "scores": list(election.scores),
        "results": [
            {
                "rule": result.rule,
                "committees": [[names[c] for c in sorted(committee)] for committee in result.committees],
                "complete": result.complete,
                "optimal": result.optimal,
                "count": result.ties if result.ties and result.ties < _EXACT_IN_JSON else None,
                "value": _number(result.value),
                "bound": _number(result.bound),
                "error": result.error,
            }
            for result in results
        ],
    }


def _number(value: int | Fraction | None) -> int | str | None:
    return str(value) if isinstance(value, Fraction) else value


def _wrapped(text: str, first: str = "  ", later: str = "  ") -> list[str]:
    return textwrap.wrap(
        printable(text), WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    ) or [first.rstrip()]


class _Page:
    """Candidates are numbered in falling order of score, which makes most long committees one range."""

    def __init__(self, election: Election) -> None:
        self.election = election
        self.names = election.names
        self.order = sorted(range(election.n_candidates), key=lambda c: -election.scores[c])
        self.number = {candidate: number for number, candidate in enumerate(self.order, 1)}
        self.used_numbers = False

    def scores(self) -> Iterator[str]:
        scores, voters = self.election.scores, self.election.n_voters
        digits, places = len(str(len(scores))) + 1, max(9, len(f"{max(scores):,}"))
        yield f"{'#':>{digits}}  {'approvals':>{places}}   share  candidate"
        for number, c in enumerate(self.order, 1):
            row = f"{f'#{number}':>{digits}}  {scores[c]:>{places},}  {scores[c] / voters:>6.1%}  "
            yield from _wrapped(self.names[c], row, " " * len(row))

    def members(self, committee: frozenset[int], by_name: bool) -> str:
        numbers = sorted(map(self.number.__getitem__, committee))
        names = [self.names[self.order[number - 1]] for number in numbers]
        if by_name or len(names) <= 3 or sum(map(len, names)) <= _NAMES_IN_FULL:
            return ("; " if any("," in name for name in names) else ", ").join(names) or "nobody"
        self.used_numbers = True
        runs: list[list[int]] = []
        for number in numbers:
            if runs and runs[-1][1] == number - 1:
                runs[-1][1] = number
            else:
                runs.append([number, number])
        return ", ".join(f"#{low}" if low == high else f"#{low}–{high}" for low, high in runs)

    def result(self, result: Winners, by_name: bool) -> Iterator[str]:
        yield from _wrapped(f"{result.rule}  {headline(result)}", "", "    ")
        if result.error:
            yield from _wrapped(result.error)
            return
        if not result.optimal:
            yield from _wrapped(_shortfall(result))
        if len(result.committees) == 1:
            yield from self._listing(result.committees[0], by_name, "  ")
            return
        shared = frozenset.intersection(*result.committees)
        which = "" if result.complete else "one shown "
        if len(shared) < 2:
            shared = frozenset()
        else:
            yield from self._listing(shared, by_name, f"  each {which}holds: ")
        for number, committee in enumerate(result.committees, 1):
            label = f"  {number:>2}. " + ("and " if shared else "")
            if shared and committee == shared:
                yield f"{label}nobody else"
            else:
                yield from self._listing(committee - shared, by_name, label)

    def _listing(self, committee: frozenset[int], by_name: bool, label: str) -> Iterator[str]:
        if by_name and sum(len(self.names[c]) for c in committee) > max(_NAMES_IN_FULL, 25 * len(committee)):
            if label.strip():
                yield label.rstrip()
            indent = " " * min(len(label), 6)
            for c in sorted(committee, key=self.number.__getitem__):
                yield from _wrapped(self.names[c], f"{indent}- ", f"{indent}  ")
        else:
            yield from _wrapped(self.members(committee, by_name), label, " " * min(len(label), 6))


def headline(result: Winners) -> str:
    if result.error:
        return "gave no result"
    sizes = sorted(map(len, result.committees))
    size = f"{sizes[0]:,}" if sizes[0] == sizes[-1] else f"{sizes[0]:,} to {sizes[-1]:,}"
    if not result.optimal:
        return f"NOT PROVED: stopped early with a committee of {size}"
    if result.complete:
        return f"elects {size}" if len(sizes) == 1 else f"ties {len(sizes):,} committees of {size}"
    shown = f"{len(sizes):,} shown, of {size}"
    if result.ties:
        return f"ties {counted(result.ties, 'committee')}; {shown}"
    if result.cut_by_limit:
        return f"ties more than {counted(len(sizes), 'committee')}; {shown}"
    return f"elects {size}; {counted(len(sizes), 'winning committee')} found, and more may tie"


def _shortfall(result: Winners) -> str:
    if result.value is None or result.bound is None:
        return "A solver stopped before it had proved this result."
    if result.value == result.bound:
        return f"Its value, {result.value}, is the best, but its size is not proved to be the one picked."
    return f"Its value is {result.value}. The best value lies between that and {result.bound}."


def winners_text(election: Election, results: Sequence[Winners]) -> str:
    """One rule's winners are always named. Among several, long committees are given by their numbers."""
    page = _Page(election)
    blocks = ["\n".join(page.result(result, len(results) == 1)) for result in results]
    notes = []
    if page.used_numbers:
        notes.append("#3–5 means rows 3 to 5 of the table. A single --rule prints every name.")
    if any(result.optimal and not result.complete for result in results):
        notes.append("Some lists of ties are cut off. Raise --max-ties, or --tie-time, to see more.")
    if any(not result.optimal and not result.error for result in results):
        notes.append("Raise --time-limit to let the solver go on.")
    title = f"{counted(election.n_voters, 'voter')}, {counted(election.n_candidates, 'candidate')}"
    footer = [line for note in notes for line in _wrapped(note, "", "")]
    return "\n\n".join(filter(None, [title, "\n".join(page.scores()), *blocks, "\n".join(footer)]))
