"""Finds two elections, one small step apart, on which a rule decides differently.

Most violations sit on such a boundary: the vote that reaches the quota, the voter who makes the quorum, the
name that voids a ballot, the candidate who exceeds the cap. Among 10,000 voters chance never lands on one.
So the search lays a path of small steps from an election to a very different one, and bisects it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Hashable
from itertools import accumulate, pairwise
from typing import NamedTuple

from varvote.core.axiom import RuleFunction
from varvote.core.bits import indices, mask_of
from varvote.core.election import Election
from varvote.core.internal import run_counts, run_masks
from varvote.core.outcome import Outcome
from varvote.core.scope import Aim
from varvote.search.scales.drawing import Drawer, Runs, election_of

_AIMED_BLOCS = 8


class Path(NamedTuple):
    """Elections numbered from 0 to `steps`, each close to the next."""

    kind: str
    steps: int
    at: Callable[[int], Election]
    aim: Callable[[int], Aim]
    """The voter and the candidate that the step from this election to the next concerns."""
    view: Callable[[Election, Outcome], Hashable]
    """The part of the outcome in which a change is of interest."""


class Boundary(NamedTuple):
    kind: str
    before: Election
    after: Election
    aim: Aim


def runs_of(election: Election) -> Runs:
    return list(zip(run_masks(election), run_counts(election), strict=True))


def run_of(election: Election, voter: int) -> int:
    """The place of the run that holds this voter."""
    return bisect_right(list(accumulate(run_counts(election))), voter)


def at_the_cut(election: Election, outcome: Outcome) -> tuple[int, ...]:
    """The weakest candidate who can win, and the strongest who can lose."""
    scores, found = election.scores, []
    if outcome.ever:
        found.append(min(sorted(outcome.ever, reverse=True), key=scores.__getitem__))
    if losers := [c for c in range(election.n_candidates) if c not in outcome.always]:
        found.append(max(losers, key=scores.__getitem__))
    return tuple(dict.fromkeys(found))


def aim_at(election: Election, outcome: Outcome) -> Aim:
    """The likeliest places for a violation, where nothing is known of how the election came about."""
    blocs = tuple(accumulate(run_counts(election)[: _AIMED_BLOCS - 1], initial=0))
    n = election.n_voters
    return Aim(voters=blocs, candidates=at_the_cut(election, outcome), splits=(n // 2, n // 3))


def _winners(election: Election, outcome: Outcome) -> Hashable:
    return outcome.always, outcome.ever, outcome.least_size


def support_path(election: Election, candidate: int, adding: bool, others_only: bool) -> Path:
    """One voter after another adds, or withdraws, an approval of the candidate."""
    bit, runs = 1 << candidate, runs_of(election)

    def turned(steps: int) -> tuple[Runs, int]:
        """The ballots after that many steps, and the voter who is next."""
        changed, passed = [], 0
        for place, (mask, count) in enumerate(runs):
            if bool(mask & bit) == adding:
                changed.append((mask, count))
            elif steps >= count:
                changed.append((mask ^ bit, count))
                steps -= count
            else:
                return [
                    *changed,
                    (mask ^ bit, steps),
                    (mask, count - steps),
                    *runs[place + 1 :],
                ], passed + steps
            passed += count
        return changed, passed

    def others(election: Election, outcome: Outcome) -> Hashable:
        return outcome.always - {candidate}, outcome.ever - {candidate}

    score = election.scores[candidate]
    return Path(
        "approval added" if adding else "approval withdrawn",
        election.n_voters - score if adding else score,
        lambda steps: election_of(election.n_candidates, turned(steps)[0]),
        lambda steps: Aim(voters=(turned(steps)[1],), candidates=(candidate,)),
        others if others_only else _winners,
    )


def ballot_path(election: Election, voter: int, order: list[int], adding: bool) -> Path:
    """One voter's ballot grows, or shrinks, a name at a time."""
    runs, place = runs_of(election), run_of(election, voter)
    mask, count = runs[place]
    behind = sum(run_counts(election)[: place + 1]) - voter - 1
    names = [candidate for candidate in order if bool(mask >> candidate & 1) != adding]

    def at(steps: int) -> Election:
        pieces = [(mask, count - behind - 1), (mask ^ mask_of(names[:steps]), 1), (mask, behind)]
        return election_of(election.n_candidates, [*runs[:place], *pieces, *runs[place + 1 :]])

    return Path(
        "approval added" if adding else "approval withdrawn",
        len(names),
        at,
        lambda steps: Aim(voters=(voter,), candidates=(names[steps],)),
        _winners,
    )


def turnout_path(election: Election, ballot: int, most: int) -> Path:
    """More and more voters come, all with this ballot."""
    runs, n = runs_of(election), election.n_voters
    return Path(
        "voter added",
        most - n,
        lambda steps: election_of(election.n_candidates, [*runs, (ballot, steps)]),
        lambda steps: Aim(voters=(n + steps,)),
        _winners,
    )


def resized(election: Election, n: int) -> Election:
    """The same ballots, as nearly in the same proportions as that many voters allow."""
    ends = [0, *(end * n // election.n_voters for end in accumulate(run_counts(election)))]
    counts = [end - start for start, end in pairwise(ends)]
    return election_of(election.n_candidates, list(zip(run_masks(election), counts, strict=True)))


def growth_path(election: Election, most: int) -> Path:
    """The electorate grows or dwindles, and keeps its proportions."""
    least, most = sorted((election.n_voters, most))
    return Path(
        "electorate grown",
        most - least,
        lambda steps: resized(election, least + steps),
        lambda steps: Aim(splits=((least + steps + 1) // 2,)),
        _winners,
    )


def with_clones(election: Election, original: int | None, clones: int) -> Election:
    """More candidates, who copy the original or whom nobody approves."""
    m, runs = election.n_candidates, runs_of(election)
    if original is not None:
        added = ((1 << clones) - 1) << m
        runs = [(mask | added if mask >> original & 1 else mask, count) for mask, count in runs]
    return election_of(m + clones, runs)


def field_path(election: Election, original: int | None, most: int) -> Path:
    """More and more candidates stand."""
    m = election.n_candidates
    earlier = frozenset(range(m))

    def view(grown: Election, outcome: Outcome) -> Hashable:
        # That the new candidates share the original's fate is no news.
        followed = original is None or outcome.status(grown.n_candidates - 1) == outcome.status(original)
        return outcome.always & earlier, outcome.ever & earlier, followed or grown.n_candidates == m

    return Path(
        "candidate added",
        most - m,
        lambda steps: with_clones(election, original, steps),
        lambda steps: Aim(candidates=(m + steps,) if original is None else (original, m + steps)),
        view,
    )


def random_path(drawer: Drawer, election: Election, outcome: Outcome, aim: Aim, m: int, n: int) -> Path:
    """A path from the election to one with at most m candidates or n voters, or with other ballots."""
    dice, everyone = drawer.dice, range(election.n_candidates)
    leader = election.scores.index(max(election.scores))
    candidate = dice.pick((*at_the_cut(election, outcome), leader, dice.pick(everyone)))
    kind = dice.below(10)
    if kind < 3:
        score = election.scores[candidate]
        adding = score == 0 or (score < election.n_voters and dice.one_in(2))
        return support_path(election, candidate, adding, others_only=dice.one_in(2))
    if kind < 5:
        # The voter on whom one boundary turned is likely to matter for another.
        pivotal = [voter for voter in aim.voters if voter < election.n_voters]
        voter = dice.pick(pivotal) if pivotal else dice.below(election.n_voters)
        order = [*everyone[candidate + 1 :], *everyone[: candidate + 1]]
        first = indices(dice.pick((0, mask_of(outcome.ever), mask_of(set(everyone) - outcome.ever))))
        return ballot_path(election, voter, list(dict.fromkeys([*first, *order])), adding=not dice.one_in(3))
    if kind < 8:
        winners, anyone = mask_of(outcome.always), drawer.ballot(election.n_candidates)
        ballot = dice.pick(
            (0, winners, winners & anyone, 1 << candidate, anyone, dice.pick(run_masks(election)))
        )
        return turnout_path(election, ballot, max(n, election.n_voters + 3))
    if kind == 8:
        return growth_path(election, n)
    return field_path(election, None if dice.one_in(4) else candidate, m)


def bisected(path: Path, rule: RuleFunction, from_the_end: bool) -> Boundary | None:
    """A step at which the outcome changes, near the start of the path or its end. None if the ends agree."""

    def seen_at(steps: int) -> Hashable:
        election = path.at(steps)
        return path.view(election, rule(election))

    if path.steps < 1:
        return None
    low, high = 0, path.steps
    first, last = seen_at(low), seen_at(high)
    if first == last:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        seen = seen_at(middle)
        if seen != last if from_the_end else seen == first:
            low = middle
        else:
            high = middle
    return Boundary(path.kind, path.at(low), path.at(high), path.aim(low))
