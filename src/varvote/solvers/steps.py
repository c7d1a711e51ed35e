"""Step-by-step rules, under every way of breaking their ties.

The runs of such a rule form a graph of states, which is walked depth first. A state that two runs reach is
continued once, which is sound because the rule's functions see nothing but the state. The first run gives a
winner at once. Where the graph is small it is finished there and then; otherwise the rest is walked only
when a question needs the ties, under the time limit in force at that moment.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from varvote.core.bits import indices, mask_of
from varvote.core.errors import LimitReached, RuleError
from varvote.core.outcome import Outcome, plain
from varvote.solvers.clones import equivalents, representative
from varvote.solvers.lazy import Part, Solution, Solved, check_time, outcome_of_parts, too_many

_STATES_AT_ONCE = 1000  # after the first run, before the remaining ties are left for later
_PARTS_AT_ONCE = 1000
_MOST_STATES = 100_000


def follow_ties(
    choices: Callable[[Any], Mapping[Any, Any] | Iterable[Any]],
    *,
    start: Any = frozenset(),
    take: Callable[[Any, Any], Any] | None = None,
    elected: Callable[[Any], Iterable[int]] | None = None,
    clones: Iterable[Collection[int]] = (),
) -> Outcome:
    """Run a step-by-step rule, and follow every way of breaking its ties.

    In the simplest form a state is the committee so far, and a choice is a candidate to add to it.

    Args:
        choices: from a state to a dict of the possible choices, each with its merit. Every choice with the
            highest merit is followed. A merit is an int, a Fraction or a tuple of them. A list or a set
            instead of the dict holds just the choices to follow. With no choice, the run ends.
        start: the first state, by default the empty committee. It may be any mix of numbers, tuples, sets,
            lists and dicts. Equal states are continued once, so keep the order of past steps out of it.
        take: from a state and a choice to the next state, which must be a new object. By default the
            choice joins the committee.
        elected: from a final state to its committee. By default that is the state itself.
        clones: groups of candidates whom the rule treats alike. Each committee reached then stands for all
            that hold as many of each group, so `choices` need offer only one candidate of a group.

    Returns:
        Every committee that some run reaches. Past 100,000 states, or a time limit, `one()` and `first()`
        still give winners, and a question that needs all of them raises `LimitReached`.

    >>> from fractions import Fraction
    >>> ballots = [{0, 1}, {0, 1}, {2}]
    >>> def gains(committee):  # sequential PAV for two seats
    ...     hopefuls = {0, 1, 2} - committee if len(committee) < 2 else []
    ...     return {c: sum(Fraction(c in b, 1 + len(b & committee)) for b in ballots) for c in hopefuls}
    >>> follow_ties(gains)
    Outcome([{0, 1}, {0, 2}, {1, 2}])
    """
    types = [mask_of(group) for group in clones if len(group) > 1]
    runs = _Runs(_Steps(choices, take or _joined, elected), start, types)
    if not runs.finish_if_small():
        return Solved(runs)
    if not types:
        return plain(frozenset(runs.reached))
    parts = list(islice(runs.ties(None), _PARTS_AT_ONCE))
    return outcome_of_parts(parts) if len(parts) < _PARTS_AT_ONCE else Solved(runs)


def _joined(committee: Any, candidate: Any) -> Any:
    return frozenset([*committee, candidate])


def _frozen(state: Any) -> Hashable:
    """The state, or a hashable copy where it holds lists, sets or dicts."""
    try:
        hash(state)
    except TypeError:
        return _frozen_copy(state)
    hashable: Hashable = state
    return hashable


def _frozen_copy(state: Any) -> Hashable:
    if isinstance(state, list | tuple):
        return tuple(map(_frozen, state))
    if isinstance(state, set):
        return frozenset(state)
    if isinstance(state, Mapping):
        return frozenset((key, _frozen(value)) for key, value in state.items())
    raise RuleError(
        f"follow_ties cannot compare states that hold a {type(state).__name__}. "
        "Build the state from numbers, tuples, sets, lists and dicts."
    )


def _refuse_floats(merit: Any) -> None:
    if isinstance(merit, tuple):
        for part in merit:
            _refuse_floats(part)
    elif isinstance(merit, float):
        raise RuleError(
            f"follow_ties got the merit {merit!r}. Floats split real ties: write Fraction(a, b) for a / b."
        )


class _Steps:
    """The three functions that describe a rule."""

    def __init__(
        self,
        choices: Callable[[Any], Any],
        take: Callable[[Any, Any], Any],
        elected: Callable[[Any], Iterable[int]] | None,
    ) -> None:
        self._choices, self._take, self._elected = choices, take, elected

    def after(self, state: Any) -> list[Any]:
        """The states that one step can lead to."""
        offered = self._choices(state)
        if offered is None:
            return []
        if type(offered) is not list and isinstance(offered, Mapping):
            _refuse_floats(tuple(offered.values()))
            highest = max(offered.values(), default=None)
            offered = [choice for choice, merit in offered.items() if merit == highest]
        following = [self._take(state, choice) for choice in offered]
        for later in following:
            if later is state or later is None:
                raise RuleError(
                    "follow_ties needs `take` to return a new state, and leave the old one alone."
                )
        return following

    def committee(self, state: Any) -> int:
        committee = state if self._elected is None else self._elected(state)
        try:
            return mask_of(committee)
        except (TypeError, ValueError):
            raise RuleError(
                f"follow_ties ended with {committee!r}, which is no set of candidates' indices. "
                "Pass elected=, a function from the final state to its committee."
            ) from None


class _Runs(Solution):
    """A walk through the states that can be stopped and taken up again."""

    def __init__(self, steps: _Steps, start: Any, types: list[int]) -> None:
        self._steps: _Steps | None = steps
        self._types = types
        self._waiting = [start]
        self._seen: set[Hashable] = set()
        self.reached: list[int] = []
        """The committees found so far, one for all that differ only in their clones."""
        self._reached_set: set[int] = set()
        while not self.reached:
            if not self._waiting:
                raise RuleError("follow_ties went round in a circle. Offer no choice once the run is over.")
            self._advance()
        self.committee = self.reached[0]

    def _advance(self) -> None:
        """Continue one waiting state. A limit is raised before anything changes, so nothing is lost."""
        if self._steps is None or len(self._seen) >= _MOST_STATES:
            raise too_many()
        state = self._waiting[-1]
        key = _frozen(state)
        if key in self._seen:
            self._waiting.pop()
            return
        check_time()
        following = self._steps.after(state)
        if not following:
            committee = representative(self._types, self._steps.committee(state))
            if committee not in self._reached_set:
                self._reached_set.add(committee)
                self.reached.append(committee)
        self._seen.add(key)
        self._waiting[-1:] = reversed(following)

    def finish_if_small(self) -> bool:
        """Walk a little further, and say whether that was the whole graph."""
        enough = len(self._seen) + _STATES_AT_ONCE
        with suppress(LimitReached):
            while self._waiting and len(self._seen) < enough:
                self._advance()
        return not self._waiting

    def _all_reached(self) -> Iterator[int]:
        given = 0
        while given < len(self.reached) or self._waiting:
            if given < len(self.reached):
                yield self.reached[given]
                given += 1
            else:
                self._advance()

    def wins(self, committee: int) -> bool:
        wanted = representative(self._types, committee)
        return wanted in self._reached_set or wanted in self._all_reached()

    def ties(self, size: int | None) -> Iterator[Part]:
        for committee in self._all_reached():
            if size in (None, committee.bit_count()):
                yield from equivalents(self._types, committee)

    def extreme(self, pick: str) -> tuple[int, bool]:
        with suppress(LimitReached):
            while self._waiting:
                self._advance()
        choose = min if pick == "smallest" else max
        return choose(sorted(self.reached, key=indices), key=int.bit_count), not self._waiting

    def __getstate__(self) -> dict[str, Any]:
        # A rule's inner functions cannot be pickled. The copy knows what was found, and that more may wait.
        return {**vars(self), "_steps": None, "_seen": set(), "_waiting": [None] if self._waiting else []}
