"""Rules with one planted fault each."""

from varvote import rule


def top(election):
    return {c for c, score in enumerate(election.scores) if score == max(election.scores)}


@rule
def dictator(election):
    return election.ballots[0]


@rule
def lowest_index_wins_ties(election):
    return {min(top(election))}


@rule
def least_approved(election):
    return {c for c, score in enumerate(election.scores) if score == min(election.scores)}


@rule
def first_voter_breaks_ties_among_many(election):
    """Anonymous below 15 voters."""
    return (election.n_voters >= 15 and top(election) & election.ballots[0]) or top(election)


@rule
def favours_a_late_candidate(election):
    """Neutral below 10 candidates."""
    return top(election) | ({9} if election.n_candidates >= 10 else set())


@rule
def elects_nobody_in_large_elections(election):
    return set() if election.n_candidates >= 9 and election.n_voters >= 25 else top(election)


@rule
def elects_nobody_on_one_profile(election):
    """One election of 3 × 6, up to renaming, in which no two ballots are alike."""
    odd = election.n_candidates == 3 and sorted(map(len, election.ballots)) == [1, 1, 1, 2, 2, 2]
    return set() if odd and len(election.tally) == 6 else top(election)


@rule
def elects_nobody_at_one_count(election):
    return set() if election.n_voters == 13 and sorted(election.scores) == [5, 11] else top(election)


@rule
def reads_ballots_only_late(election):
    """Looks like a score rule on everything small, but one kind of ballot matters from 4 × 4."""
    if election.n_candidates < 4 or election.n_voters < 4:
        return top(election)
    pairs = [ballot for ballot in election.tally if len(ballot) == 2]
    return set() if len(pairs) == 4 and set(election.scores) == {2} else top(election)


@rule
def minds_one_unsorted_order(election):
    """No sorted representative shows this."""
    return set() if election.ballots == ({0}, {0, 1, 2}, set(), {2}) else top(election)
