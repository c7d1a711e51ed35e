"""Elections that resemble one on which a rule did something new."""

from __future__ import annotations

from varvote.core.bits import mask_of
from varvote.core.edits import permuted, without_candidate
from varvote.core.election import Election
from varvote.core.outcome import Outcome
from varvote.core.scope import Aim
from varvote.search.scales.boundaries import resized, runs_of, with_clones
from varvote.search.scales.drawing import Drawer, election_of


def varied(drawer: Drawer, election: Election, outcome: Outcome) -> tuple[Election, Aim]:
    """The election with more or fewer candidates or voters, or with one bloc's ballot altered."""
    dice, m, n, runs = drawer.dice, election.n_candidates, election.n_voters, runs_of(election)
    candidate, place = dice.below(m), dice.below(len(runs))
    mask, count = runs[place]
    kind = dice.below(11)
    if kind < 2:
        original = dice.pick(sorted(outcome.ever) or [candidate]) if kind == 0 else candidate
        return with_clones(election, original, dice.any_scale(1, m + 1)), Aim()
    if kind == 2 and m > 1:
        return without_candidate(election, candidate), Aim()
    if kind == 3:
        return resized(election, dice.any_scale(max(1, n // 4), 3 * n)), Aim()
    if kind in (4, 10):
        # Two electorates that resemble each other often agree, which is when their union is of interest.
        other = _rotated(election, outcome) if kind == 10 else varied(drawer, election, outcome)[0]
        if other.n_candidates != m or dice.one_in(4):
            other = election
        return election_of(m, runs + runs_of(other)), Aim(splits=(n,))
    if kind == 5:
        ballot = dice.pick((1 << candidate, mask_of(outcome.ever), drawer.ballot(m), 0))
        runs.append((ballot, dice.any_scale(1, count)))
    elif kind == 6:
        least = 1 if len(runs) == 1 else 0
        runs[place] = mask, max(least, dice.pick((count - 1, count + 1, 0, count // 2, 2 * count)))
    elif kind == 7:
        runs[place : place + 1] = (mask ^ 1 << candidate, 1), (mask, count - 1)
    else:
        runs[place] = mask ^ 1 << candidate, count
    return election_of(m, runs), Aim()


def _rotated(election: Election, outcome: Outcome) -> Election:
    """The sure winners trade places, which leaves a neutral rule's outcome as it is."""
    new_index, winners = list(range(election.n_candidates)), sorted(outcome.always)
    for winner, successor in zip(winners, winners[1:] + winners[:1], strict=True):
        new_index[winner] = successor
    return permuted(election, new_index)
