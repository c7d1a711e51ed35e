"""Phrases for explanations. They read as well with three letters as with a hundred real names."""

from collections.abc import Collection

from varvote import Election, LimitReached, Outcome, Status

_MOST_NAMES = 8  # a longer list is cut short; the violation still cites the whole outcome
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
    label = election.label(candidates)  # it may already be short, as {a, …, o} is
    if len(candidates) <= _MOST_NAMES or label.count(",") < _MOST_NAMES:
        return label
    shown = ", ".join(map(election.label, sorted(candidates)[:_NAMES_SHOWN]))
    return f"{{{shown} and {len(candidates) - _NAMES_SHOWN:,} more}}"


def the_committee(election: Election, committee: Collection[int]) -> str:
    return f"the committee {listed(election, committee)}" if committee else "the empty committee"


def wins(election: Election, committee: Collection[int]) -> str:
    """The opening of a sentence."""
    return "T" + the_committee(election, committee)[1:] + " wins"


def compared(election: Election, known: frozenset[int], other: frozenset[int]) -> str:
    """Words for a committee just after `known` was named: by its difference, where that is shorter."""
    added, dropped = other - known, known - other
    if len(other) <= 3 or len(added) + len(dropped) >= len(other):
        return listed(election, other) if other else "the empty committee"
    if added and dropped:
        return f"the same one with {_named(election, added)} in place of {_named(election, dropped)}"
    if added:
        return f"the same one with {_named(election, added)} added"
    return f"the same one without {_named(election, dropped)}"


def _named(election: Election, candidates: frozenset[int]) -> str:
    """The names as in prose, such as "Ann, Bo and Cy"."""
    names = [election.label(c) for c in sorted(candidates)]
    if len(names) > _MOST_NAMES:
        names[_NAMES_SHOWN:] = [f"{len(names) - _NAMES_SHOWN:,} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def shift(election: Election, old: frozenset[int], new: frozenset[int]) -> str:
    """What one committee does differently from another, such as "Ann gets in while Bo is left out"."""
    clauses = []
    if added := new - old:
        clauses.append(f"{_named(election, added)} {'gets' if len(added) == 1 else 'get'} in")
    if dropped := old - new:
        clauses.append(f"{_named(election, dropped)} {'is' if len(dropped) == 1 else 'are'} left out")
    return " while ".join(clauses)


def closer(election: Election, ballot: frozenset[int], before: Outcome, after: Outcome) -> str:
    """A sentence for a result that has come nearer to a voter's true ballot."""
    was, now = before.distances(ballot)[0], after.distances(ballot)[1]
    if before.tied or after.tied:
        if now == 0:
            return "Then exactly the committee that they want wins, which it did not before."
        return (
            f"Then the result goes against them on at most {counted(now, 'candidate')}, not {was:,} or more."
        )
    benefit = "which is nearer to what they want" if now else "which is just what they want"
    return f"Then {shift(election, before.one(), after.one())}, {benefit}."


def has_ties(outcome: Outcome) -> bool:
    """For choosing words: whether several committees may win. A violation is never lost for want of this."""
    try:
        return outcome.tied
    except LimitReached:
        return True
