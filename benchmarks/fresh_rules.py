"""Ten invented rules, written after the search at scale was built. The last five read ballots."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from varvote import Outcome, rule

BYLAWS = {"quorum": 250, "pass_percent": 60, "seats": 9}


@rule
def by_the_bylaws(election):
    """With a quorum, those with 60% win, but no more than nine; ties for the last seat stay out."""
    n, scores = election.n_voters, election.scores
    if n < BYLAWS["quorum"]:
        return set()
    passed = [c for c, s in enumerate(scores) if 100 * s >= BYLAWS["pass_percent"] * n]
    return {c for c in passed if sum(scores[d] >= scores[c] for d in passed) <= BYLAWS["seats"]}


def within_margin(points):
    def near_leader(election):
        """Everyone within 2.5 points of the leader, by rounded percentages."""
        percent = [round(Fraction(100 * s, election.n_voters), 1) for s in election.scores]
        return {c for c, p in enumerate(percent) if p >= max(percent) - points}

    return near_leader


near_leader = rule(within_margin(Fraction(5, 2)))


@rule
def seat_per_members(election, members_per_seat=35, most=7):
    """One seat for every 35 voters or part of that, up to seven, for the top scorers."""
    seats = min(math.ceil(Fraction(election.n_voters, members_per_seat)), most, election.n_candidates)
    return Outcome.top(election.scores, [seats])


@dataclass(frozen=True)
class Hall:
    floor: int = 30
    field: int = 24


HALL = Hall()


@rule
def hall_of_fame(election):
    """30 votes or a majority elects. In a field of more than 24, a majority and 30 votes are both needed."""
    enough = all if election.n_candidates > HALL.field else any
    n = election.n_voters
    return {c for c, s in enumerate(election.scores) if enough([s >= HALL.floor, 2 * s > n])}


@rule
def top_eighth(election):
    """The best eighth of the field, rounded up, with ties, and anyone within 3 votes of the last of them."""
    ranked = sorted(election.scores, reverse=True)
    bar = ranked[-(-election.n_candidates // 8) - 1]
    return {c for c, s in enumerate(election.scores) if s > 0 and s + 3 >= bar}


def votes_from(weighted_ballots):
    votes = Counter()
    for ballot, weight in weighted_ballots:
        for candidate in ballot:
            votes[candidate] += weight
    return votes


@rule
def diluted_after_ten(election):
    """A ballot with more than ten names shares ten votes among them. Two fifths of the voters elects."""
    shares = ((b, n * min(1, Fraction(10, len(b)))) for b, n in election.tally.items() if b)
    return {c for c, votes in votes_from(shares).items() if 5 * votes >= 2 * election.n_voters}


@rule
def no_plumping(election):
    """With 18 candidates or more, a ballot needs four names to count. The top six win, with ties."""
    least = 4 if election.n_candidates >= 18 else 0
    votes = votes_from((b, n) for b, n in election.tally.items() if len(b) >= least)
    bar = sorted(votes.values(), reverse=True)[:6][-1] if votes else 1
    return {c for c in votes if votes[c] >= bar}


@rule
def slate_limit(election):
    """No more than 40 identical ballots count. A majority of the counted ballots elects."""
    counted = [(ballot, min(n, 40)) for ballot, n in election.tally.items()]
    total = sum(n for _, n in counted)
    return {c for c, votes in votes_from(counted).items() if 2 * votes > total}


@rule
def blank_veto(election):
    """The leaders win, unless there are 75 or more blank ballots and they are over 15% of all."""
    blank = sum(1 for ballot in election.ballots if not ballot)
    if blank >= 75 and 100 * blank > 15 * election.n_voters:
        return set()
    return {c for c, s in enumerate(election.scores) if s == max(election.scores)}


@rule
def minority_seat(election):
    """A majority elects. So does being the only name on 12% of the ballots, and on at least 25."""
    n, sole = election.n_voters, votes_from((b, n) for b, n in election.tally.items() if len(b) == 1)
    protected = {c for c, votes in sole.items() if votes >= max(25, Fraction(12, 100) * n)}
    return protected | {c for c, s in enumerate(election.scores) if 2 * s > n}
