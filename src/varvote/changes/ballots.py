"""Changes to one voter's ballot."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random

from varvote.changes.offering import built_once, offer
from varvote.changes.spaces import Space, Voter, aimed_candidates, mapped, voter_at, voter_space
from varvote.core import edits
from varvote.core.axiom import Change
from varvote.core.bits import indices, mask_of, members
from varvote.core.election import Election, is_whole
from varvote.core.errors import InputError
from varvote.core.internal import run_counts
from varvote.core.scope import Demand, Scope, current

_FEW_CANDIDATES = 8  # among more, an even draw of a ballot would miss those that matter


def _recast_words(election: Election, voter: Voter, ballot: int) -> str:
    old, new = election.label(members(voter.ballot)), election.label(members(ballot))
    return f"voter {voter.number + 1} casts {new} instead of {old}"


def _recast(election: Election, voter: Voter, ballot: int) -> Change:
    number, run, place, _ = voter
    changed = edits.with_ballot(election, run, place, ballot)
    return Change(changed, partial(_recast_words, election, voter, ballot), number)


def _flip_words(election: Election, voter: Voter, candidate: int) -> str:
    verb = "no longer approves" if candidate in members(voter.ballot) else "also approves"
    return f"voter {voter.number + 1} {verb} {election.label(candidate)}"


def _flip(election: Election, voter: Voter, candidate: int) -> Change:
    number, run, place, ballot = voter
    changed = edits.with_ballot(election, run, place, ballot ^ (1 << candidate))
    return Change(changed, partial(_flip_words, election, voter, candidate), number, candidate)


def flips(election: Election) -> Sequence[Change]:
    """Every way for one voter to add or withdraw one approval: voter by voter, candidate by candidate.

    Each change has the `voter` and the `candidate`.

    >>> [change.election.scores for change in flips(Election([{0}], candidates=2))]
    [(0, 0), (1, 1)]
    """
    return offer(_flips, Demand.FLIPS, election)


def _flips(scope: Scope, election: Election) -> Space[Change]:
    voters, m = voter_space(scope, election), election.n_candidates
    assert voters.size is not None

    flip = partial(_flip, election)

    def at(number: int) -> Change:
        which, candidate = divmod(number, m)
        return flip(voters.at(which), candidate)

    def aimed() -> Iterable[Change]:
        return (flip(voter, c) for voter in voters.aimed() for c in aimed_candidates(scope, election))

    def in_order() -> Iterator[Change]:
        return (_flip(election, voter, candidate) for voter in voters.whole() for candidate in range(m))

    space = Space("flips", voters.size * m, at, aimed=aimed, in_order=in_order)
    if (draw_voter := voters.draw) is not None:
        space.draw = lambda random: flip(draw_voter(random), random.randrange(m))
    return space


def additions(election: Election) -> Sequence[Change]:
    """The flips in which a voter approves one more candidate.

    >>> [str(change) for change in additions(Election([{0}], candidates=2))]
    ['voter 1 also approves b']
    """
    return _offer_flips_by(election, 1)


def withdrawals(election: Election) -> Sequence[Change]:
    """The flips in which a voter withdraws one approval.

    >>> [str(change) for change in withdrawals(Election([{0}], candidates=2))]
    ['voter 1 no longer approves a']
    """
    return _offer_flips_by(election, -1)


def _offer_flips_by(election: Election, step: int) -> Sequence[Change]:
    scope = current.get()
    if scope is not None and scope.casewise and scope.cache is not None:
        # A search gets the very same objects as from `flips`, whose outcomes it may have found already.
        flips(election)  # which tells the scope what is asked for, and whether it is a sample
        return built_once(scope, _among_flips, election, step)
    return offer(_flips_by, Demand.FLIPS, election, step)


def _among_flips(election: Election, step: int) -> tuple[Change, ...]:
    return tuple(filter(_moves_by(election, step), flips(election)))


def _moves_by(election: Election, step: int) -> Callable[[Change], bool]:
    due = [score + step for score in election.scores]
    return lambda change: change.election.scores[change.candidate] == due[change.candidate]


def _flips_by(scope: Scope, election: Election, step: int) -> Space[Change]:
    """The flips that move a score by `step`."""
    approvals = sum(election.scores)
    kept = approvals if step < 0 else election.n_voters * election.n_candidates - approvals
    return replace(_flips(scope, election), keep=_moves_by(election, step), kept=kept)


def adoptions(election: Election, committee: Iterable[int]) -> Sequence[Change]:
    """Every way for a voter who approved none of the committee to add all of it. None if it is empty.

    >>> [str(change) for change in adoptions(Election([{0}, {2}], candidates=3), {0, 1})]
    ['voter 2 casts {a, b, c} instead of {c}']
    """
    return offer(_adoptions, Demand.NO_LARGER, election, frozenset(committee))


def _adoptions(scope: Scope, election: Election, committee: frozenset[int]) -> Space[Change]:
    added = edits.checked_ballot(election, committee)
    voters = voter_space(scope, election, lacking=added)
    space = mapped(voters, lambda voter: _recast(election, voter, voter.ballot | added))
    return space if added else replace(space, size=0)


def conversions(election: Election, committee: Iterable[int]) -> Sequence[Change]:
    """Every way for a voter who approved none of the committee to cast a ballot that holds all of it.

    There are none if the committee is empty.

    >>> [str(change) for change in conversions(Election([{1}], candidates=2), {0})]
    ['voter 1 casts {a} instead of {b}', 'voter 1 casts {a, b} instead of {b}']
    """
    return offer(_conversions, Demand.BALLOTS, election, frozenset(committee))


def _conversions(scope: Scope, election: Election, committee: frozenset[int]) -> Space[Change]:
    held = edits.checked_ballot(election, committee)
    voters = voter_space(scope, election, lacking=held)
    others = [c for c in range(election.n_candidates) if c not in committee]
    assert voters.size is not None

    def convert(voter: Voter, extra: int) -> Change:
        return _recast(election, voter, held | extra)

    def at(number: int) -> Change:
        which, chosen = divmod(number, 1 << len(others))
        return convert(voters.at(which), mask_of([others[place] for place in indices(chosen)]))

    def draw(random: Random) -> Change:
        voter = voters.draw(random) if voters.draw else voters.at(random.randrange(voters.size or 1))
        few = mask_of(random.sample(others, random.randint(1, 3)))
        anything = random.getrandbits(election.n_candidates)
        return convert(voter, random.choice([0, voter.ballot, voter.ballot | few, few, anything]))

    def aimed() -> Iterable[Change]:
        return (convert(voter, extra) for voter in voters.aimed() for extra in sorted({0, voter.ballot}))

    size = voters.size << len(others) if held else 0
    return Space("conversions", size, at, draw if len(others) > _FEW_CANDIDATES else None, aimed)


def misreports(election: Election, voter: int) -> Sequence[Change]:
    """Every other ballot that the voter with this index could cast.

    >>> [str(change) for change in misreports(Election([{0}], candidates=1), 0)]
    ['voter 1 casts {} instead of {a}']
    """
    return offer(_misreports, Demand.BALLOTS, election, voter)


def _misreports(scope: Scope, election: Election, number: int) -> Space[Change]:
    if not (type(number) is int or is_whole(number)) or not 0 <= number < election.n_voters:
        raise InputError(f"There is no voter {number!r}. Use an index from 0 to {election.n_voters - 1}.")
    voter, m = voter_at(election, int(number)), election.n_candidates

    def flipping(flipped: int) -> Change:
        return _recast(election, voter, voter.ballot ^ flipped)

    def draw(random: Random) -> Change:
        # Among many candidates, small lies and lies by omission matter most, and chance would miss them.
        anything = random.randrange(1, 1 << m)
        few = mask_of(random.sample(range(m), random.randint(1, 3)))
        return flipping(random.choice([anything, few, anything & voter.ballot]) or few)

    def aimed() -> Iterable[Change]:
        differences = [ballot ^ voter.ballot for ballot in scope.aim.ballots if 0 <= ballot < 1 << m]
        differences += [1 << candidate for candidate in aimed_candidates(scope, election)]
        return (flipping(flipped) for flipped in differences if flipped)

    return Space(
        f"ballots of voter {number + 1}",
        (1 << m) - 1,
        lambda index: flipping(index + 1),  # to flip nobody would be the true ballot
        draw if m > _FEW_CANDIDATES else None,
        aimed,
        in_order=lambda: map(flipping, range(1, 1 << m)),
    )


def departures(election: Election) -> Sequence[Change]:
    """Every way for one voter to stay away. There are none if the election has only one voter.

    >>> [change.election.scores for change in departures(Election([{0}, {1}], candidates=2))]
    [(0, 1), (1, 0)]
    """
    return offer(_departures, Demand.NO_LARGER, election)


def _departures(scope: Scope, election: Election) -> Space[Change]:
    def without(voter: Voter) -> Change:
        counts = list(run_counts(election))
        counts[voter.run] -= 1
        return Change(
            edits.with_counts(election, counts), f"voter {voter.number + 1} stays away", voter.number
        )

    space = mapped(voter_space(scope, election), without)
    return space if election.n_voters > 1 else replace(space, size=0)
