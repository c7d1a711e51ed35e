"""Phrases for explanations. They read as well with three letters as with a hundred real names."""

from collections.abc import Collection

from varvote import Election, LimitReached, Outcome, Status

_MOST_NAMES = 12  # a longer list is cut short; the violation still cites the whole outcome
_NAMES_SHOWN = 5

FATE = {
    Status.NEVER: "loses",
    Status.SOMETIMES: "is in only some of the tied winning committees",
    Status.ALWAYS: "wins",
}


def counted(number: int, noun: str) -> str:
    """Such as "1 voter" or "1,200 voters"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def voters_of(election: Election, voters: int) -> str:
    """Such as "2 of the 5 voters"."""
    if voters < election.n_voters:
        return f"{voters:,} of the {election.n_voters:,} voters"
    return {1: "the only voter", 2: "both voters"}.get(voters, f"all {voters:,} voters")


def listed(election: Election, candidates: Collection[int]) -> str:
    """The names in braces."""
    if len(candidates) <= _MOST_NAMES:
        return election.label(candidates)
    shown = ", ".join(map(election.label, sorted(candidates)[:_NAMES_SHOWN]))
    return f"{{{shown} and {len(candidates) - _NAMES_SHOWN:,} more}}"


def the_committee(election: Election, committee: Collection[int]) -> str:
    return f"the committee {listed(election, committee)}" if committee else "the empty committee"


def wins(election: Election, committee: Collection[int]) -> str:
    """The opening of a sentence."""
    return "T" + the_committee(election, committee)[1:] + " wins"


def compared(election: Election, known: frozenset[int], other: frozenset[int]) -> str:
    """Words for a committee just after `known` was named: by its difference, where that is much shorter."""
    added, dropped = other - known, known - other
    if len(other) <= 3 or len(added) + len(dropped) >= len(other):
        return listed(election, other) if other else "the empty committee"
    edits = [f"with {_few(election, added)} added"] if added else []
    if dropped:
        edits.append(f"without {_few(election, dropped)}")
    return "the same " + " and ".join(edits)


def _few(election: Election, candidates: frozenset[int]) -> str:
    return election.label(min(candidates)) if len(candidates) == 1 else listed(election, candidates)


def closer(election: Election, ballot: frozenset[int], before: Outcome, after: Outcome) -> str:
    """Words for a result that has come nearer to a voter's ballot."""
    was, now = before.distances(ballot)[0], after.distances(ballot)[1]
    old = f"at least {was}" if before.tied else str(was)
    if after.tied:
        gap = f"on at most {counted(now, 'candidate')}, down from {old}"
        return f"each winning committee then differs from their wishes {gap}"
    result = f"{the_committee(election, after.one())} then wins"
    return f"{result}, which differs from their wishes on {counted(now, 'candidate')}, down from {old}"


def has_ties(outcome: Outcome) -> bool:
    """For choosing words: whether several committees may win. A violation is never lost for want of this."""
    try:
        return outcome.tied
    except LimitReached:
        return True
