"""A rule whose calls are charged for, and cut short when they are too costly."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from varvote.core.catalogue import is_shipped
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import run_masks
from varvote.core.outcome import Outcome
from varvote.search.scales.own_code import OwnCode
from varvote.search.scales.prices import Prices, handling, reading
from varvote.search.trials.memo import memoised
from varvote.workers.cost import lines_run
from varvote.workers.guard import Guard

Line = tuple[str, int]
"""A file, and the number of a line in it."""
Lines = frozenset[Line]

_SURPRISE = 20  # a call that costs this many times its price shows that the price depends on the ballots


class MeteredRule:
    """Charges for every call, remembered or not, so that what one axiom gets never depends on the others.

    A call that would run more than `costliest` lines of the rule's own code raises `LimitReached`.
    """

    def __init__(self, guard: Guard, prices: Prices, costliest: int) -> None:
        self.guard = guard
        self.prices = prices
        self.costliest = costliest
        self.spent = 0
        self.first_ran: dict[Line, Election] = {}
        """For each line that ran, the election with the fewest candidates on which it did."""
        self.too_costly: Election | None = None
        """The first election that was given up."""
        own = OwnCode(guard.rule)
        for cached in own.caches:  # or their lines would run in one worker and not in another
            cached.cache_clear()
        self._files = own.files
        # A shipped rule is not traced: its branches only choose a method, and its solvers limit themselves.
        self._shipped = is_shipped(guard.rule)
        self._erratic = False
        self.remembered = memoised(guard)

    def price(self, election: Election) -> int:
        own = self.prices.of_shape(election.n_candidates, election.n_voters)
        if self.guard.read_ballots:  # prices were measured on a few distinct ballots
            own *= 1 + len(run_masks(election)) // 16
        return handling(election) + own

    def __call__(self, election: Election) -> Outcome:
        self.spent += self.price(election)
        return self.uncharged(election)

    def uncharged(self, election: Election) -> Outcome:
        # Metering slows a call severalfold, so it is kept for rules that have needed it.
        if self._erratic:
            self._metered(partial(self.remembered, election), election, None)
        return self._readable(self.remembered(election))

    def _readable(self, outcome: Outcome) -> Outcome:
        if reading(outcome) > self.costliest // 2:
            self.spent += self.costliest // 2
            raise LimitReached("Too many committees tie for an axiom to go through them.")
        return outcome

    def within_reach(self, election: Election) -> Outcome:
        """For a caller that knows nothing of prices: raises `LimitReached` at a size that is too costly."""
        m, n, reach = election.n_candidates, election.n_voters, self.prices.reach
        if m > reach.candidates or n > reach.voters or self.prices.of_shape(m, n) > 2 * self.costliest:
            raise LimitReached("The rule is not searched at this size.")
        return self.uncharged(election)

    def traced(self, election: Election) -> tuple[Outcome, Lines, int]:
        """The outcome, the lines that ran, and what an untraced call would cost."""
        seen: set[Line] = set()
        answers: list[Outcome] = []
        price = self.price(election)
        self.spent += price
        if self._shipped:
            lines, answers = 0, [self.remembered(election)]
        else:
            lines = self._metered(lambda: answers.append(self.guard(election)), election, seen)
        self.spent += 6 * lines
        self._erratic |= lines > _SURPRISE * price
        for line in seen:
            if line not in self.first_ran or election.n_candidates < self.first_ran[line].n_candidates:
                self.first_ran[line] = election
        ties = reading(self._readable(answers[0]))
        self.spent += ties
        return answers[0], frozenset(seen), max(price, lines) * (3 if self._erratic else 1) + ties

    def _metered(self, call: Callable[[], object], election: Election, seen: set[Line] | None) -> int:
        lines = lines_run(call, self.costliest, self._files, seen)
        if lines is None:
            self.spent += 4 * self.costliest
            self._erratic, self.too_costly = True, self.too_costly or election
            raise LimitReached("The rule is too costly on this election.")
        return lines
