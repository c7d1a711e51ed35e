"""What a call of a rule costs at each size, and so how far the search can take the rule.

Costs are in lines of Python, so that they are the same on every machine. They are measured once for each
rule, on two ladders, of candidates and of voters. A ladder is climbed in small steps and left at the first
call that is too costly, so a rule that takes exponential time is not asked about what it cannot finish.
"""

from __future__ import annotations

import tracemalloc
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from varvote.core.axiom import RuleFunction
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import blocks_of, listed_masks, run_masks
from varvote.core.outcome import Outcome
from varvote.search.elections.enumeration import Shape
from varvote.search.scales.boundaries import resized, runs_of
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer, election_of
from varvote.search.scales.hints import Hints
from varvote.workers.cost import lines_run

Ladder = tuple[tuple[int, int], ...]
"""Rising sizes, each with the cost of a call."""

_CANDIDATE_STEPS = (
    4,
    6,
    8,
    10,
    12,
    14,
    16,
    18,
    20,
    24,
    28,
    32,
    48,
    64,
    *(2**power for power in range(7, 20)),
)
_VOTER_STEPS = (8, 12, 16, 24, 40, 100, 300, 1000, 3000, *(10**power for power in range(4, 10)))
_CLOSE_STEPS = 32  # up to here the usual steps are close enough
_FEW = Shape(_CANDIDATE_STEPS[0], _VOTER_STEPS[0])
_ARRAY_CANDIDATES = range(12, 33)  # where an array with an entry for each committee becomes large
_FEW_LINES = 10_000
_BYTES_PER_LINE = 16
_PER_TIE = 20
_SMALL_MEMORY = 1 << 16


class Prices(NamedTuple):
    by_candidates: Ladder
    by_voters: Ladder

    @property
    def reach(self) -> Shape:
        """The most candidates, and the most voters, at which a call was cheap enough."""
        return Shape(self.by_candidates[-1][0], self.by_voters[-1][0])

    def within(self, reach: Shape) -> Prices:
        """Without the sizes beyond this reach."""
        ladders = zip((self.by_candidates, self.by_voters), reach, strict=True)
        return Prices(*(ladder[: max(1, bisect_left(ladder, (most + 1, 0)))] for ladder, most in ladders))

    def of_shape(self, m: int, n: int) -> int:
        """The likely cost of the rule itself."""
        return _interpolated(self.by_candidates, m) * _interpolated(self.by_voters, n) // self.by_voters[0][1]


def handling(election: Election) -> int:
    """What it costs to build an election, look it up, and read the rule's answer."""
    return 250 + (20 + election.n_candidates) * (8 + len(run_masks(election))) // 2


def reading(outcome: Outcome) -> int:
    """What it costs to ask an outcome something, which grows with the ties that are listed one by one."""
    if type(outcome) is Outcome:
        return _PER_TIE * (len(listed_masks(outcome)) + len(blocks_of(outcome)))
    return _PER_TIE * outcome.count()  # a solver's, which may have to list them all


def _interpolated(ladder: Ladder, size: int) -> int:
    place = bisect_left(ladder, (size, 0))
    if place == 0:
        return ladder[0][1]
    if place == len(ladder):
        return ladder[-1][1] * size // ladder[-1][0]
    (low, cheap), (high, costly) = ladder[place - 1], ladder[place]
    return cheap + (costly - cheap) * (size - low) // (high - low)


def measure_prices(rule: RuleFunction, hints: Hints, wanted: Shape, costliest: int) -> Prices:
    """Climb towards the wanted size, for as long as no call runs more than `costliest` lines."""
    candidates = _steps(_CANDIDATE_STEPS, hints, wanted.candidates)
    voters = _steps(_VOTER_STEPS, hints, wanted.voters)
    return Prices(
        _climbed(candidates, lambda m: _probes(m, _FEW.voters), rule, costliest),
        _climbed(voters, lambda n: _probes(_FEW.candidates, n)[:1], rule, costliest),
    )


def _steps(steps: Sequence[int], hints: Hints, most: int) -> list[int]:
    """With a step just past each hint, in case the next of the usual ones is too costly."""
    past_hints = [whole + 2 for whole in hints.wholes if whole > _CLOSE_STEPS]
    return [*sorted(size for size in {*steps, *past_hints} if size < most), most]


def _probes(m: int, n: int) -> list[Election]:
    """A mixed election, and one full of ties, which is the worst for a rule that follows every tie."""
    drawer = Drawer(Dice.seeded("prices"), Hints())
    mixed = election_of(m, [(drawer.ballot(m), 1) for _ in range(_FEW.voters)])
    half = (1 << m // 2) - 1
    tied = election_of(m, [(half, 1), (half << m // 2, 1)])
    return [resized(mixed, n), resized(tied, n)]


def _climbed(
    sizes: Iterable[int], probes: Callable[[int], list[Election]], rule: RuleFunction, costliest: int
) -> Ladder:
    ladder: list[tuple[int, int]] = []
    for size in sizes:
        # The first call at a size is not metered, so do not make it if the trend says that it is costly.
        if len(ladder) > 1 and _next_cost(ladder[-2], ladder[-1]) > costliest:
            break
        costs = [_cost(rule, election, costliest) for election in probes(size)]
        if max(costs) > costliest:
            break
        # A power of two hides the few lines by which the state of a cache could change the count.
        rounded_down = 1 << (sum(costs) // len(costs) // 2).bit_length()
        ladder.append((size, max([rounded_down, *(cost for _, cost in ladder)])))
    return tuple(ladder) or ((1, costliest),)


def _next_cost(earlier: tuple[int, int], last: tuple[int, int]) -> int:
    """Costs that have just grown faster than the size are taken to grow by as much again."""
    if last[1] * earlier[0] > 2 * earlier[1] * last[0]:
        return last[1] * last[1] // earlier[1]
    return last[1]


def _cost(rule: RuleFunction, election: Election, costliest: int) -> int:
    """The lines of one call, with a charge for the large arrays in which numpy would hide its work."""
    m, runs = election.n_candidates, runs_of(election)
    try:
        # These calls fill the caches and make the imports, which earlier jobs may or may not have done.
        ties = reading(rule(election_of(m, runs[::-1])))
        if ties > costliest:
            return ties
        _answer(rule, election_of(m, runs[::-1]))
        lines = lines_run(partial(_answer, rule, election), costliest)
        if lines is None:
            return costliest + 1
        if m not in _ARRAY_CANDIDATES or lines > _FEW_LINES:
            return lines + ties // 8
        memory = _peak_memory(partial(_answer, rule, election_of(m, [*runs, runs[0]])))
    except LimitReached:
        return costliest + 1
    return lines + ties // 8 + memory // _SMALL_MEMORY * _SMALL_MEMORY // _BYTES_PER_LINE


def _peak_memory(call: Callable[[], object]) -> int:
    watched_already = tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        call()
        return tracemalloc.get_traced_memory()[1] - before
    finally:
        if not watched_already:
            tracemalloc.stop()


def _answer(rule: RuleFunction, election: Election) -> object:
    """A solver's outcome does much of its work only when it is asked something."""
    outcome = rule(election)
    return outcome.always, outcome.ever, outcome.least_size, outcome.greatest_size, outcome.count()
