"""Groups of voters get their way on their share of the decisions.

A voter's agreement with a committee is the number of candidates on whom it decides their way: members whom
they approve, and non-members whom they do not. These axioms measure a group's share against the number of
candidates, so they do not depend on how many are elected.
"""

from __future__ import annotations

from collections import Counter
from itertools import accumulate
from typing import TYPE_CHECKING

from varvote import HELD, Election, Findings, LimitReached, RuleFunction, Violation, axiom, changes
from varvote.solvers import VoterGroups

from ._cohesion import unanimous_group
from ._words import counted, voters_of, wins

if TYPE_CHECKING:
    from varvote.encodings import Candidates, Conditions, Linear, SymbolicElection, SymbolicRule

POSITION = 80
_SOURCE = "after Freeman, Kahng and Pennock (2020)"


@changes.shared
def _groups_of(election: Election) -> VoterGroups:
    return VoterGroups(election)


def _least_satisfied(election: Election, committee: frozenset[int]) -> list[tuple[int, int]]:
    """Each agreement that some voter has, from the lowest, with the number who have that much or less."""
    m, voters = election.n_candidates, Counter[int]()
    for ballot, count in election.tally.items():
        voters[m - len(ballot ^ committee)] += count
    levels = sorted(voters)
    return list(zip(levels, accumulate(voters[level] for level in levels), strict=True))


def _their_way(election: Election, voters: int, agreement: int) -> str:
    """Words for voters whose agreement is at most this."""
    group = voters_of(election, voters)
    how_often = f"at most {counted(agreement, 'candidate')}" if agreement else "no candidate"
    return f"{group} {'gets' if voters == 1 else 'get'} their way on {how_often}"


@changes.shared
def _neglected_group(election: Election, committee: frozenset[int]) -> tuple[int, int] | LimitReached | None:
    """The size of a group that violates `agreement-ejr`, with the agreement that it is owed."""
    m, n, gave_up = election.n_candidates, election.n_voters, None
    # Owing less makes a group easier to find, so only one more than some voter's agreement need be tried.
    for agreement, voters in _least_satisfied(election, committee):
        owed = agreement + 1
        least = -(-owed * n // m)
        if voters < least:
            continue
        groups = _groups_of(election)
        short = groups.whose_ballot(lambda ballot: m - len(ballot ^ committee) < owed)  # noqa: B023
        try:
            if group := unanimous_group(groups, short, least, owed):
                return groups.size(group), owed
        except LimitReached as limit:
            gave_up = limit
    return gave_up


@axiom(
    group="representation",
    casewise=True,
    source=_SOURCE,
    title="A united group gets its share of decisions",
    matters="It matters when a majority should not decide everything: a third of the voters who think alike "
    "should get their way on a third of the candidates.",
)
def agreement_ejr(rule: RuleFunction, election: Election) -> Findings:
    """For each winning committee and each ℓ ≥ 1, in each group of at least ℓ·n/m voters who are unanimous,
    for or against, on at least ℓ candidates, some voter's agreement is at least ℓ."""
    gave_up = None
    for committee in changes.winners(rule(election)):
        found = _neglected_group(election, committee)
        if found is None:
            yield HELD
        elif isinstance(found, LimitReached):
            gave_up = found  # another winner may still show a violation
        else:
            voters, owed = found
            result = _their_way(election, voters, owed - 1)
            claim = "their share" if voters == 1 else "as a like-minded group their share"
            yield Violation(f"{wins(election, committee)}, so {result}, though {claim} is {owed:,}.")
    if gave_up is not None:
        raise gave_up


@axiom(
    group="representation",
    casewise=True,
    source=_SOURCE,
    title="A united group gets its way at least once",
    matters="It matters when no sizeable group should lose on every single candidate.",
)
def agreement_jr(rule: RuleFunction, election: Election) -> Findings:
    """For each winning committee, in each group of at least n/m voters who are unanimous, for or against, on
    some candidate, some voter's agreement is at least 1."""
    outcome, m, n = rule(election), election.n_candidates, election.n_voters
    # Voters with no agreement all cast the committee's complement, so only those few committees can fail.
    large = [(ballot, count) for ballot, count in election.tally.items() if count * m >= n]
    if not large and m > 1:
        yield HELD  # half of the voters always think alike on a candidate, so the premise arose
    for ballot, count in large:
        opposite = frozenset(range(m)) - ballot
        if opposite not in outcome:
            yield HELD
        else:
            group = voters_of(election, count)
            yield Violation(f"{wins(election, opposite)}, the very opposite of what {group} asked for.")


@changes.shared
def _outvoted_group(election: Election, committee: frozenset[int]) -> tuple[int, int] | None:
    """The size of a group that violates `proportionality`, with its greatest agreement."""
    # Of the groups in which nobody's agreement is above some level, the largest is owed the most.
    for agreement, voters in _least_satisfied(election, committee):
        if 2 * election.n_voters * (agreement + 1) <= election.n_candidates * voters:
            return voters, agreement
    return None


@axiom(
    group="representation",
    casewise=True,
    source="after Skowron and Górecki (2022)",
    title="Any group gets half its share of decisions",
    matters="It matters when even voters who disagree among themselves should not all be outvoted nearly "
    "everywhere.",
)
def proportionality(rule: RuleFunction, election: Election) -> Findings:
    """For each winning committee, every non-empty group G of voters has a member whose agreement exceeds
    m·|G|/(2n) − 1."""
    m, n = election.n_candidates, election.n_voters
    for committee in changes.winners(rule(election)):
        found = _outvoted_group(election, committee)
        if found is None:
            yield HELD
        else:
            voters, agreement = found
            result = _their_way(election, voters, agreement)
            owed, rest = divmod(m * voters, 2 * n)
            share = f"over {owed:,}" if rest else f"{owed:,}"
            yield Violation(f"{wins(election, committee)}, so {result}, though half their share is {share}.")


# Forms for the solver


def _short_of(election: SymbolicElection, committee: Candidates, owed: int) -> dict[Candidates, Linear]:
    """The part of the tally whose agreement is less than `owed`."""
    m = election.n_candidates
    return {ballot: count for ballot, count in election.tally.items() if m - len(ballot ^ committee) < owed}


@agreement_ejr.encoding
def _agreement_ejr_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    m, nobody = election.n_candidates, election.approvals([])
    for committee, is_winner in rule(election).wins.items():
        for issues in election.committees[1:]:
            # The groups that are unanimous on these candidates, by which of them they approve.
            groups: dict[Candidates, Linear] = {}
            for ballot, count in _short_of(election, committee, len(issues)).items():
                groups[ballot & issues] = groups.get(ballot & issues, nobody) + count
            yield is_winner & election.any(
                size * m >= election.n_voters * len(issues) for size in groups.values()
            )


@agreement_jr.encoding
def _agreement_jr_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    for ballot, count in election.tally.items():
        is_large = count * election.n_candidates >= election.n_voters
        yield is_large & rule(election).wins[election.everyone - ballot]


@proportionality.encoding
def _proportionality_encoding(rule: SymbolicRule, election: SymbolicElection) -> Conditions:
    m, nobody = election.n_candidates, election.approvals([])
    for committee, is_winner in rule(election).wins.items():
        for owed in range(1, m // 2 + 1):
            group = sum(_short_of(election, committee, owed).values(), nobody)
            yield is_winner & (group * m >= election.n_voters * 2 * owed)
