"""Shows that no small change alters the outcome, or finds the smallest that does.

Changes are tried in layers: all of size 1, then all of size 2, and so on. While the rule answers from the
scores alone, a layer holds each way of shifting the scores, because flips that cancel leave a smaller shift,
which an earlier layer had. Otherwise it holds each set of (voter, candidate) pairs, with no two voters taken
to be alike.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from varvote.explaining.edits import Flip, Shifts, shifted
from varvote.explaining.observer import Observer, Undecided

_WORTH_FINISHING = 8  # times the usual number of calls, where that many would make the margin exact


class LowerBound:
    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self.value = 1
        """Every change that is smaller than this leaves the outcome as it is."""
        self._by_scores = not observer.reads_ballots
        self._stuck = False  # a change of size `value` is undecided, so no layer can pass it

    def raise_to(self, target: int, calls: int) -> Sequence[Flip] | None:
        """Rule out what is smaller than the target, as far as the calls go. Gives any change met."""
        stop = self._observer.calls + calls
        while self.value < target and not self._stuck:
            fits = self._observer.calls + self._layer_size(self.value) <= stop
            if not fits and not self._can_finish(target, calls):
                return None
            try:
                found = self._try_scores() if self._by_scores else self._try_ballots()
            except _NeedsBallots:
                self._by_scores = False
                continue
            if found is not None:
                return found
            if not self._stuck:
                self.value += 1
        return None

    def _can_finish(self, target: int, calls: int) -> bool:
        left = _WORTH_FINISHING * calls
        for size in range(self.value, target):
            left -= self._layer_size(size)
            if left < 0:
                return False
        return True

    def _layer_size(self, size: int) -> int:
        """For scores this is an upper bound, which ignores where they stop."""
        m, n = self._observer.election.n_candidates, self._observer.election.n_voters
        if not self._by_scores:
            return comb(m * n, size)
        moved = range(1, min(m, size) + 1)
        shifts = sum(comb(m, k) * comb(size - 1, k - 1) << k for k in moved)
        return min(shifts, (n + 1) ** min(m, 64))

    def _try_scores(self) -> Sequence[Flip] | None:
        observer, scores = self._observer, self._observer.election.scores
        for shifts in _shifts_of_size(self.value, scores, observer.election.n_voters):
            try:
                outcome = observer.from_scores(shifted(scores, shifts))
            except Undecided:
                # It may have failed on the ballots that stood in for the real ones.
                raise _NeedsBallots from None
            if outcome is None:
                raise _NeedsBallots
            if observer.differs(outcome):
                return observer.editor.flips(shifts, 0)
        return None

    def _try_ballots(self) -> Sequence[Flip] | None:
        observer, m = self._observer, self._observer.election.n_candidates
        for places in combinations(range(m * observer.election.n_voters), self.value):
            flips = [observer.editor.flip(*divmod(place, m)) for place in places]
            try:
                if observer.differs(observer.after_flips(flips)):
                    return flips
            except Undecided:
                self._stuck = True
        return None


class _NeedsBallots(Exception):
    """The rule did not answer from the scores alone, so this layer must be tried voter by voter."""


def _shifts_of_size(size: int, scores: Sequence[int], voters: int, start: int = 0) -> Iterator[Shifts]:
    """Each way to move the scores from `start` on by that much in all, within 0 and the number of voters."""
    if size == 0:
        yield {}
        return
    for candidate in range(start, len(scores)):
        for shift in range(-min(size, scores[candidate]), min(size, voters - scores[candidate]) + 1):
            if shift:
                for rest in _shifts_of_size(size - abs(shift), scores, voters, candidate + 1):
                    yield {candidate: shift, **rest}
