"""Finds a plain description of why these candidates won, by trying the rule on other scores.

The rule is first asked where the last candidate in would drop out, and the first one out would get in. Those
two bars suggest a few patterns. A pattern is kept only if it predicts every trial: *near* trials change one
candidate's score, and *far* trials change them all. Each trial is moved to where the pattern's prediction
changes, and tried on both sides, so a number that is off by one fails.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from varvote.explaining.edits import Editor
from varvote.explaining.observer import Observer, TimeIsUp, Undecided, deciding, first_change
from varvote.explaining.patterns import Kind, Pattern

_NEAR_TRIALS = 48
_FAR_TRIALS = 60
_FINEST_SHARE = 20  # shares of the leader's score are tried in steps down to a twentieth


class Bar(NamedTuple):
    """With the others' scores as they are, this candidate wins with that score and not with one fewer."""

    candidate: int
    score: int


@dataclass(frozen=True)
class Reason:
    reads_ballots: bool
    pattern: Pattern | None = None
    everywhere: bool = False
    """Whether the pattern predicted the far trials too, and not only the near ones."""
    trials: int = 0
    """How many changed elections the pattern predicted."""
    to_stay: Bar | None = None
    to_enter: Bar | None = None


def find_reason(observer: Observer) -> Reason:
    """As much as the time limit allows, which may be neither a pattern nor a bar."""
    reason = Reason(observer.reads_ballots)
    with suppress(TimeIsUp, Undecided), deciding():
        scores, always = observer.election.scores, observer.outcome.always
        falling = sorted(range(len(scores)), key=lambda c: -scores[c])
        if always != frozenset(falling[: len(always)]):
            return reason  # every pattern takes the top scorers
        if always:
            reason = replace(reason, to_stay=_bar(observer, falling[len(always) - 1], towards=0))
        if len(always) < len(scores):
            voters = observer.election.n_voters
            reason = replace(reason, to_enter=_bar(observer, falling[len(always)], towards=voters))
        for pattern in dict.fromkeys(_guesses(observer, reason)):
            before = observer.calls
            if not _predicts(observer, pattern, _near_trials(observer)):
                continue
            if reason.pattern is None:
                reason = replace(reason, pattern=pattern, trials=observer.calls - before)
            if _predicts(observer, pattern, _far_trials(observer)):
                return replace(reason, pattern=pattern, everywhere=True, trials=observer.calls - before)
    return reason


def _bar(observer: Observer, candidate: int, towards: int) -> Bar | None:
    """Move the candidate's score that way until its fate changes. None if it is the same at the end."""
    score, won = observer.election.scores[candidate], candidate in observer.outcome.always

    def changed(new_score: int) -> bool:
        with deciding():
            return (candidate in observer.after_shifts({candidate: new_score - score}).always) != won

    # The step doubles, since a rule may turn back farther away.
    same, step = score, 1 if towards > score else -1
    with suppress(Undecided):
        while same != towards:
            probe = towards if abs(step) >= abs(towards - score) else score + step
            if changed(probe):
                turn = first_change(changed, same, probe)
                return Bar(candidate, turn + 1 if won else turn)
            same, step = probe, 2 * step
    return None


def _guesses(observer: Observer, reason: Reason) -> Iterator[Pattern]:
    """The simplest first, for where several fit."""
    scores, ever = observer.election.scores, observer.outcome.ever
    bars = [bar.score for bar in (reason.to_enter, reason.to_stay) if bar]
    top, weakest = max(scores), min((scores[c] for c in ever), default=0)
    for bar in bars:
        yield Pattern(Kind.QUOTA, bar)
        yield Pattern(Kind.ABOVE_QUOTA, bar - 1)
    if not ever:
        return
    above_weakest = sum(score > weakest for score in scores)
    for size in range(above_weakest + 1, min(len(ever) + 1, len(scores))):
        yield Pattern(Kind.TOP_WITH_TIES, size)
    if 0 < observer.outcome.least_size < len(scores):
        yield Pattern(Kind.TOP, observer.outcome.least_size)
    yield from map(Pattern, (Kind.LARGEST_GAP, Kind.ABOVE_MEAN, Kind.HALF_OF_APPROVALS))
    if reason.to_enter and reason.to_enter.score <= weakest:
        yield Pattern(Kind.FIRST_GAP, weakest - reason.to_enter.score + 1)
    for bar in bars:
        if bar < top:
            yield Pattern(Kind.NEAR_LEADER, top - bar)
            for parts in range(2, _FINEST_SHARE + 1):
                share = Fraction(bar * parts // top, parts)
                if share * top > bar - 1:
                    yield Pattern(Kind.SHARE_OF_LEADER, share)


class _Trial(NamedTuple):
    """Other scores, and a candidate whose score is then moved to a boundary of the pattern."""

    scores: Sequence[int]
    candidate: int


def _near_trials(observer: Observer) -> Iterator[_Trial]:
    """Every candidate has a turn, and where they are few, several."""
    scores, voters = observer.election.scores, observer.election.n_voters
    random = Random(observer.seed)
    for turn in range(max(_NEAR_TRIALS, len(scores))):
        changed, candidate = list(scores), turn % len(scores)
        changed[candidate] = random.randint(0, random.choice([voters, max(scores)]))
        yield _Trial(changed, candidate)


def _far_trials(observer: Observer) -> Iterator[_Trial]:
    """Scores that are spread out or bunched, high or low, since caps and floors show only at the extremes."""
    m, voters = observer.election.n_candidates, observer.election.n_voters
    random = Random(observer.seed)
    for _ in range(_FAR_TRIALS):
        width = min(voters, random.choice([voters, voters // 4, voters // 20, 2 * m, 3]))
        low = random.choice([0, voters - width, random.randint(0, voters - width)])
        yield _Trial([low + random.randint(0, width) for _ in range(m)], random.randrange(m))


def _predicts(observer: Observer, pattern: Pattern, trials: Iterator[_Trial]) -> bool:
    real = observer.election.scores
    sure, possible = pattern.predict(real)
    if not (sure <= observer.outcome.always and observer.outcome.ever <= possible):
        return False
    if not sure and len(possible) == len(real):
        return False  # it leaves everything open here, so it explains nothing
    try:
        for number, trial in enumerate(trials):
            for scores in _around_boundary(pattern, trial, observer.election.n_voters):
                shifts = {c: score - real[c] for c, score in enumerate(scores) if score != real[c]}
                # A rule that reads ballots must follow the pattern whichever voters make the change.
                outcome = observer.after_shifts(shifts, number % (Editor.CHOSEN_QUEUES + 2))
                sure, possible = pattern.predict(scores)
                with deciding():
                    if not (sure <= outcome.always and outcome.ever <= possible):
                        return False
    except Undecided:
        return False
    return True


def _around_boundary(pattern: Pattern, trial: _Trial, voters: int) -> Iterator[Sequence[int]]:
    """The trial's scores, and those on both sides of a place where the prediction changes."""
    yield trial.scores
    start, predicted = trial.scores[trial.candidate], pattern.predict(trial.scores)

    def moved(score: int) -> list[int]:
        return [*trial.scores[: trial.candidate], score, *trial.scores[trial.candidate + 1 :]]

    def changed(score: int) -> bool:
        return pattern.predict(moved(score)) != predicted

    for end in (0, voters):
        if changed(end):
            turn = first_change(changed, start, end)
            yield moved(turn)
            yield moved(turn + 1 if end == 0 else turn - 1)
            return
