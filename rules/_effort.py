"""Estimates of whether a rule answers at once, so that `elect` and `audit` can skip it unless it is asked
for."""

from varvote import Election


def is_quick_to_solve(election: Election, few_ballots: int) -> bool:
    """For a hard rule about distance or agreement. `few_ballots` is how many it can take whatever they are.

    A few candidates are scanned. Short ballots among many candidates, as in a city's budget, are settled by
    simple bounds.
    """
    m = election.n_candidates
    if m <= 20 or (m <= 200 and len(election.tally) <= few_ballots):
        return True
    return 8 * max(map(len, election.tally)) <= m
