"""Changes to the candidates."""

from __future__ import annotations

from collections.abc import Sequence

from varvote.changes.offering import offer, offer_one
from varvote.changes.spaces import Space, aimed_candidates
from varvote.core import edits
from varvote.core.axiom import Change
from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.scope import Demand, Scope


def complement(election: Election) -> Change:
    """Every voter approves exactly the candidates whom they did not.

    >>> complement(Election([{0}], candidates=3)).election
    Election([{1, 2}], candidates=3)
    """
    return offer_one(_complement, Demand.NO_LARGER, election)


def _complement(election: Election) -> Change:
    return Change(edits.complemented(election), "every ballot is complemented")


def removal(election: Election, candidate: int) -> Change:
    """The candidate leaves, and those after it move up, as the change's `new_index` says.

    >>> removal(Election([{0, 2}], candidates=3), 0).election
    Election([{1}], candidates=2)
    """
    return offer_one(_removal, Demand.NO_LARGER, election, candidate)


def _removal(election: Election, candidate: int) -> Change:
    m, names = election.n_candidates, election.names
    if not 0 <= candidate < m:
        raise InputError(f"There is no candidate {candidate!r} to remove. Use an index from 0 to {m - 1}.")
    return Change(
        edits.without_candidate(election, candidate),
        lambda: f"{election.label(candidate)} is removed",
        candidate=candidate,
        new_index=(*range(candidate + 1), *range(candidate, m - 1)),
        labels=names[:candidate] + names[candidate + 1 :],
    )


def unapproved_candidate(election: Election) -> Change:
    """One more candidate, last in order, whom nobody approves.

    >>> unapproved_candidate(Election([{0}], candidates=1)).election
    Election([{0}], candidates=2)
    """
    return offer_one(_unapproved_candidate, Demand.LARGER, election)


def _unapproved_candidate(election: Election) -> Change:
    changed = edits.with_candidate(election, None)
    return Change(changed, lambda: f"{changed.label(election.n_candidates)} is added, approved by nobody")


def clonings(election: Election) -> Sequence[Change]:
    """For each `candidate` in turn, one more, last in order, with the same approvers.

    >>> [change.election for change in clonings(Election([{0}], candidates=2))]
    [Election([{0, 2}], candidates=3), Election([{0}], candidates=3)]
    """
    return offer(_clonings, Demand.LARGER, election)


def _clonings(scope: Scope, election: Election) -> Space[Change]:
    def cloning(original: int) -> Change:
        changed = edits.with_candidate(election, original)

        def words() -> str:
            clone = changed.label(election.n_candidates)
            return f"{clone} is added, with the approvers of {election.label(original)}"

        return Change(changed, words, candidate=original)

    return Space(
        "clones",
        election.n_candidates,
        cloning,
        aimed=lambda: map(cloning, aimed_candidates(scope, election)),
    )
