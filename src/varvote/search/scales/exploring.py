"""Collects the elections on which a rule does something of interest. It knows nothing of axioms.

Each election is filed under the *kind* of behaviour that it shows: the lines that ran, the size of the
committee, and for a boundary, who came in or went out. An election of a new kind becomes a parent, which is
varied and from which paths are laid. The axioms then take one election of each kind in turn, so a behaviour
that was met once gets as much of their time as one that was met a thousand times.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from varvote.core.bits import members
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import run_masks
from varvote.core.outcome import Outcome
from varvote.core.scope import Aim
from varvote.search.elections.enumeration import Shape
from varvote.search.scales import boundaries
from varvote.search.scales.boundaries import Boundary, runs_of
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.metering import Lines, MeteredRule
from varvote.search.scales.prices import handling
from varvote.search.scales.variations import varied

_ORDINARY_COST = 3_000  # costlier elections are drawn less often in proportion, so that no size takes over
_HINTED_COST = 12_000
_MOST_RUNS = 40


class Find(NamedTuple):
    """A starting election, and where its changes should be tried first."""

    election: Election
    outcome: Outcome
    aim: Aim
    cost: int
    """Of one call of the rule on it."""


def _magnitude(number: int) -> int:
    """Small numbers are told apart, and large ones only by their order."""
    return number if number <= 4 else 2 + number.bit_length()


class Explorer:
    """Spends an amount of work on one rule, and keeps what it finds."""

    def __init__(self, rule: MeteredRule, drawer: Drawer, reach: Shape, target: Shape | None) -> None:
        self.rule = rule
        self.drawer = drawer
        self.reach = reach
        self.target = target
        """The user's own size, if there is one. Its zeros stand for sizes that were not given."""
        self.kinds: dict[Hashable, list[Find]] = {}
        self.parents: list[Find] = []
        self.largest: list[Find] = []
        self.crossings: set[Hashable] = set()
        self._filed: set[Election] = set()
        self._traits: set[Hashable] = set()

    def explore(self, work: int, parents: list[Election]) -> None:
        """Starts from these elections, such as the parents of an earlier round."""
        self._draw_largest()
        end = self.rule.spent + work
        for election in parents:
            if self.rule.spent > end:
                break
            with suppress(LimitReached):
                self._file(election, Aim())
        dice, end = self.drawer.dice, self.rule.spent + work
        while self.rule.spent < end:
            self.rule.spent += 100  # so that the loop ends even if the rule answers nothing
            with suppress(LimitReached):
                if self.parents and dice.below(5) < (3 if self.target is None else 2):
                    start = self._vary(dice.pick(self.parents))
                else:
                    start = self._draw()
                # One boundary after another, since many violations need two things to be on the edge.
                while start is not None and dice.one_in(3):
                    start = self._cross(start)

    def queue(self) -> Iterator[Find]:
        """One election of each kind in turn, with the rare kinds and the cheap elections first."""
        kinds = sorted((sorted(finds, key=lambda find: find.cost) for finds in self.kinds.values()), key=len)
        in_turn = [find for one_of_each in zip_longest(*kinds) for find in one_of_each if find is not None]
        if self.target is not None:  # the other rounds have seen to the sizes far below the user's
            m, n = map(min, self.target, self.reach)
            in_turn.sort(key=lambda f: 5 * f.election.n_candidates < 4 * m or 5 * f.election.n_voters < 4 * n)
        return iter(in_turn)

    def _draw_largest(self) -> None:
        """The far corners, which chance would seldom draw."""
        m, n = self.reach
        if self.target is not None:
            m, n = min(m, self.target.candidates or m), min(n, self.target.voters or n)
        corners = [(m, n)] if self._price(m, n) <= self.rule.costliest else [(m, min(n, 8)), (min(m, 3), n)]
        for corner in corners:
            with suppress(LimitReached):
                election = self.drawer.election(*corner)
                outcome, _, cost = self.rule.traced(election)
                self.largest.append(Find(election, outcome, self._aimed(election, outcome, Aim()), cost))

    def _price(self, m: int, n: int) -> int:
        return self.rule.prices.of_shape(m, n)

    def _shape(self) -> Shape:
        """Unless the rule has a large number, most surprises lie just beyond the exhaustive search."""
        drawer, dice = self.drawer, self.drawer.dice
        kind = dice.below(25 if drawer.hints.are_large else 10)
        if self.target is None and kind < 7:
            m, n = dice.between(4, 8), dice.any_scale(4, 127 if kind == 0 else 31)
            if kind >= 5:
                m, n = dice.between(9, 12), dice.between(6, 13)
            if m <= self.reach.candidates and self._price(m, n) <= _HINTED_COST:
                return Shape(m, min(n, self.reach.voters))
        for _ in range(20):
            m, n = drawer.candidates(1, self.reach.candidates), drawer.voters(1, self.reach.voters)
            if self.target is not None and self.target.candidates and not dice.one_in(4):
                m = min(self.target.candidates, self.reach.candidates)
            if self.target is not None and self.target.voters and not dice.one_in(4):
                n = min(self.target.voters, self.reach.voters)
            if self._affordable(m, n):
                return Shape(m, n)
        return Shape(min(3, self.reach.candidates), min(8, self.reach.voters))

    def _affordable(self, m: int, n: int) -> bool:
        cost = self._price(m, n) + 10 * m
        if m > self.reach.candidates or n > self.reach.voters or cost > self.rule.costliest:
            return False
        sizes = [*self.drawer.hints.wholes, *(self.target or ())]
        hinted = any(0 <= m - size <= 3 or (size > 40 and abs(n - size) <= 1) for size in sizes)
        return self.drawer.dice.below(cost) < (_HINTED_COST if hinted else _ORDINARY_COST)

    def _draw(self) -> Find | None:
        dice = self.drawer.dice
        if dice.one_in(8):
            m, n = (
                min(dice.any_scale(5, 24), self.reach.candidates),
                min(dice.pick((20, 24, 50, 100, 200, 500)), self.reach.voters),
            )
            return self._file(self.drawer.poll(m, n), Aim()) if self._affordable(m, n) else None
        return self._file(self.drawer.election(*self._shape()), Aim())

    def _vary(self, parent: Find) -> Find | None:
        if self.drawer.dice.one_in(4):
            return self._cross(parent)
        election, aim = varied(self.drawer, parent.election, parent.outcome)
        if len(run_masks(election)) > _MOST_RUNS or not self._affordable(
            election.n_candidates, election.n_voters
        ):
            return None
        return self._file(election, aim)

    def _cross(self, start: Find) -> Find | None:
        """Look for a boundary from this election, and file both of its sides."""
        election, (m, n) = start.election, self._shape()
        if not self._affordable(m, election.n_voters):
            m = election.n_candidates
        if not self._affordable(election.n_candidates, n):
            n = election.n_voters
        path = boundaries.random_path(self.drawer, election, start.outcome, start.aim, m, n)
        boundary = boundaries.bisected(path, self.rule, from_the_end=self.drawer.dice.one_in(2))
        if boundary is None:
            return None
        crossing = self._crossing(boundary)
        self.crossings.add(crossing)
        before = self._file(boundary.before, boundary.aim, (crossing, "before"))
        after = self._file(boundary.after, boundary.aim, (crossing, "after"))
        return self.drawer.dice.pick((before, after))

    def _crossing(self, boundary: Boundary) -> Hashable:
        """What changes at the boundary, in terms that do not depend on names or sizes."""
        before, after = self.rule(boundary.before), self.rule(boundary.after)
        moved = set(boundary.aim.candidates[:1])
        risen = (after.always - before.always) | (after.ever - before.ever)
        fallen = (before.always - after.always) | (before.ever - after.ever)
        own = tuple((before.status(c), after.status(c)) for c in moved)
        others = min(len(risen - moved), 2), min(len(fallen - moved), 2)
        if not boundary.aim.voters:
            return boundary.kind, own, others
        # Whether the voter who made the step gained or lost by it.
        run = boundaries.run_of(boundary.after, boundary.aim.voters[0])
        ballot = members(run_masks(boundary.after)[run])
        was, now = before.distances(ballot), after.distances(ballot)
        return boundary.kind, own, others, now[1] < was[0], now[0] > was[1]

    def _file(self, election: Election, aim: Aim, crossing: Hashable = None) -> Find | None:
        if election in self._filed and crossing is None:
            self.rule.spent += handling(election)
            return None
        self._filed.add(election)
        outcome, lines, cost = self.rule.traced(election)
        self.rule.spent += 2 * handling(election)
        find = Find(election, outcome, self._aimed(election, outcome, aim), cost)
        traits = self._traits_of(election, outcome, lines)
        if crossing is not None:
            traits.insert(0, (crossing, lines, self._passed(election.n_candidates)))
        new = [trait for trait in traits if trait not in self._traits]
        self._traits.update(new)
        if new:
            self.parents.append(find)
        self.kinds.setdefault(traits[0] if crossing or not new else new[0], []).append(find)
        return find

    def _passed(self, number: int) -> int:
        """How many of the rule's own numbers this one exceeds."""
        return sum(number > whole for whole in self.drawer.hints.wholes)

    def _traits_of(self, election: Election, outcome: Outcome, lines: Lines) -> list[Hashable]:
        m, n = election.n_candidates, election.n_voters
        least, greatest = outcome.least_size, outcome.greatest_size
        winners = sum(1 << candidate for candidate in outcome.ever)
        left_out = sum(count for mask, count in runs_of(election) if mask and not mask & winners)
        ballot, voters = max(runs_of(election), key=lambda run: run[1])
        furthest = outcome.distances(members(ballot))[1]
        return [
            (lines, self._passed(m), self._passed(n), self._passed(greatest + 1), least == 0, greatest == m),
            ("size", _magnitude(greatest), min(greatest - least, 2), greatest == m),
            # An axiom's premise may want no ties, or no repeated ballot, among many.
            ("distinct scores", len(set(election.scores)) == m and _magnitude(m), 2 * greatest > m),
            ("distinct ballots", len(run_masks(election)) == n and _magnitude(n), least == 0),
            ("largest bloc", 3 * voters // n, 2 * furthest // m),
            # The voters with no winner, in quarters of a seat's worth.
            ("left out", _magnitude(greatest), left_out and 1 + min(4 * greatest * left_out // n, 4)),
        ]

    def _aimed(self, election: Election, outcome: Outcome, aim: Aim) -> Aim:
        """Adds the candidates at the cut, and a voter who approves the first and one who does not."""
        n = election.n_voters
        candidates = [c for c in aim.candidates if c < election.n_candidates]
        candidates = list(dict.fromkeys([*candidates, *boundaries.at_the_cut(election, outcome)]))[:2]
        for_and_against, voter = {}, 0
        for mask, count in runs_of(election):
            side = mask >> candidates[0] & 1
            if side not in for_and_against or self.drawer.dice.one_in(2):
                for_and_against[side] = voter
            voter += count
        voters = dict.fromkeys([*(voter for voter in aim.voters if voter < n), *for_and_against.values()])
        return Aim(voters=tuple(voters)[:3], candidates=tuple(candidates), splits=aim.splits)
