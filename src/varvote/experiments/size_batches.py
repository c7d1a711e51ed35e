"""Committee sizes of thousands of elections at once, for rules that have a batch form.

Such a rule elects the top scorers, so its sizes follow from the sorted scores and no ballot is drawn. Nothing
proves that a user's form matches its rule, so the two are compared on the first elections of each setting.
"""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from traceback import walk_tb

import numpy as np

from varvote.core.election import from_masks, merge_runs
from varvote.core.errors import RuleError
from varvote.core.internal import form_of, picked
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.experiments.cultures import Flags
from varvote.experiments.sources import Scores
from varvote.workers.faults import Fault
from varvote.workers.guard import Guard

_SPOT_CHECKS = 2


def has_batch_form(rule: Rule) -> bool:
    return form_of(rule, "batch") is not None


class Batch:
    """Many elections of one shape, as a row of falling scores for each."""

    def __init__(self, scores: Scores, voters: int) -> None:
        self.voters = voters
        self.ranked = np.sort(scores, axis=1)[:, ::-1]
        elections, candidates = scores.shape
        self._splits = np.zeros((elections, candidates + 1), np.bool_)
        """Marks each size that falls inside equal scores, so that several committees have it."""
        self._splits[:, 1:candidates] = self.ranked[:, :-1] == self.ranked[:, 1:]

    def winning_sizes(self, rule: Rule) -> Flags:
        """For each election and each size from 0 up, whether that many of the top scorers win."""
        form = form_of(rule, "batch")
        assert form is not None
        wins: Flags = form(self.ranked.copy(), self.voters)  # the next rule needs the scores unharmed
        if not isinstance(wins, np.ndarray) or wins.dtype != np.bool_ or wins.shape != self._splits.shape:
            raise RuleError("must return booleans with a row for each election and a column for each size.")
        if not wins.any(axis=1).all():
            raise RuleError("left an election with no winning size. For nobody, set column 0.")
        return wins

    def sizes_and_ties(self, wins: Flags, pick: str, measure: str) -> tuple[Counter[int], int]:
        """How often each size is the measured one, and in how many elections several committees win."""
        if (measure if pick == "all" else pick) == "largest":
            sizes = wins.shape[1] - 1 - wins[:, ::-1].argmax(axis=1)
        else:
            sizes = wins.argmax(axis=1)
        tied = self._splits[np.arange(len(wins)), sizes]
        if pick == "all":
            tied |= np.count_nonzero(wins, axis=1) > 1
        histogram = enumerate(np.bincount(sizes).tolist())
        return Counter({size: count for size, count in histogram if count}), int(tied.sum())

    def spot_check(self, guard: Guard, wins: Flags) -> None:
        """A batch form that has drifted from its rule would give wrong figures without a sign."""
        for scores, winning in zip(self.ranked[:_SPOT_CHECKS].tolist(), wins, strict=False):
            # Voters who approve the top 0, 1, …, m candidates, as many of each as gives these scores.
            tops = [(1 << size) - 1 for size in range(len(scores) + 1)]
            voters = [higher - lower for higher, lower in pairwise([self.voters, *scores, 0])]
            election = from_masks(len(scores), *merge_runs(tops, voters), scores=tuple(scores))
            expected = Outcome.top(scores, winning.nonzero()[0].tolist())
            if guard.rule.pick != "all":
                expected = picked(expected, guard.rule.pick)
            if guard(election) != expected:
                raise RuleError(
                    f"disagrees with the rule itself for {self.voters:,} voters and the scores {scores}."
                )


def batch_fault(error: BaseException) -> Fault:
    frames = tuple((frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__))
    message = str(error) if isinstance(error, RuleError) else f"raised {type(error).__name__}: {error}"
    return Fault("raised", message[:500], frames=frames)
