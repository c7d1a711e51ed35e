"""Rules as users write them. Each must be traced, and the trace must agree with it on every election."""

import heapq
import math
import statistics
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import accumulate, chain, combinations, groupby, pairwise, takewhile
from operator import itemgetter

from varvote import Outcome, get_rule, rule
from varvote.solvers import follow_ties

SHARES = {"small": Fraction(2, 3), "large": Fraction(1, 2)}
STEPS = [(100, 0.5), (0, 0.75)]


@rule
def three_quarters(election):
    return {c for c, s in enumerate(election.scores) if s / election.n_voters >= 0.75}


@rule
def rounded_up(election):
    need = math.ceil(Fraction(2, 3) * election.n_voters)
    return [c for c in range(election.n_candidates) if election.scores[c] >= need]


@rule
def rounded_half(election):
    return {c for c, s in enumerate(election.scores) if s >= round(election.n_voters / 2)}


@rule
def percent(election):
    return {c for c, s in enumerate(election.scores) if round(Fraction(100 * s, election.n_voters)) >= 67}


@rule
def whole_percent(election):
    return {c for c, s in enumerate(election.scores) if 100 * s // election.n_voters > 40}


@rule
def odd_and_even(election):
    n = election.n_voters
    need = n // 2 + 1 if n % 2 == 0 else (n + 1) // 2
    return {c for c, s in enumerate(election.scores) if s >= need}


@rule
def top_two(election):
    return Outcome.top(election.scores, [min(2, election.n_candidates)])


@rule
def top_two_by_number(election):
    order = sorted(range(election.n_candidates), key=lambda c: (-election.scores[c], c))
    return set(order[:2])


@rule
def last_of_the_best(election):
    order = list(range(election.n_candidates))
    order.sort(key=election.scores.__getitem__)
    return [order.pop()]


@rule
def most_common(election):
    votes = Counter(dict(enumerate(election.scores)))
    return {c for c, s in votes.most_common(2) if s}


@rule
def two_best_levels(election):
    levels = sorted(set(election.scores), reverse=True)[:2]
    return {c for c, s in enumerate(election.scores) if s in levels}


@rule
def unique_scores(election):
    seen = Counter(election.scores)
    return {c for c, s in enumerate(election.scores) if seen[s] == 1}


@rule
def running_best(election):
    best, winners = float("-inf"), []
    for c, s in enumerate(election.scores):
        if s > best:
            best, winners = s, [c]
        elif s == best:
            winners.append(c)
    return winners


@rule
def until_half(election):
    total, held, winners = sum(election.scores), 0, set()
    for c, s in sorted(enumerate(election.scores), key=itemgetter(1), reverse=True):
        if 2 * held > total:
            break
        winners.add(c)
        held += s
    return winners


@rule
def share_of_approvals(election):
    total = sum(election.scores)
    shares = [Fraction(s, total) if total else 0 for s in election.scores]
    return {c for c, share in enumerate(shares) if share >= Fraction(1, 4)}


@rule
def above_median(election):
    middle = statistics.median(election.scores)
    return {c for c, s in enumerate(election.scores) if s > middle}


@rule
def drop_the_weak(election):
    left = set(range(election.n_candidates))
    while True:
        average = Fraction(sum(election.scores[c] for c in left), len(left))
        weak = {c for c in left if 2 * election.scores[c] < average}
        if not weak:
            return left
        left -= weak


@rule
def widest_gap(election):
    ranked = sorted(election.scores, reverse=True)
    gaps = [high - low for high, low in pairwise(ranked)]
    if not any(gaps):
        return range(election.n_candidates)
    cut = gaps.index(max(gaps))
    return [c for c, s in enumerate(election.scores) if s >= ranked[cut]]


@rule
def whole_levels(election):
    order = sorted(range(election.n_candidates), key=lambda c: -election.scores[c])
    winners = []
    for _, level in groupby(order, key=lambda c: election.scores[c]):
        level = list(level)
        if len(winners) + len(level) > 2:
            break
        winners += level
    return winners


def _reaching(scores, bar, *, strictly=False):
    return {c for c, s in enumerate(scores) if (s > bar if strictly else s >= bar)}


@cache
def _seats(candidates):
    return math.ceil(math.sqrt(candidates))


@rule
def with_helpers(election, size="small"):
    above = partial(_reaching, election.scores, strictly=True)
    return above(SHARES[size] * election.n_voters) or _reaching(election.scores, max(election.scores))


@rule
def root_many(election):
    bar = heapq.nlargest(_seats(election.n_candidates), election.scores)[-1]
    return _reaching(election.scores, max(bar, 1))


@rule
def stepped(election):
    share = next(share for least, share in STEPS if election.n_voters >= least)
    return _reaching(election.scores, share * election.n_voters)


@rule
def close_run(election):
    ranked = sorted(election.scores, reverse=True)
    steps = takewhile(lambda pair: abs(pair[0] - pair[1]) <= 3, zip(ranked, ranked[1:], strict=False))  # noqa: RUF007
    return Outcome.top(election.scores, [1 + len(list(steps))])


@rule
def prefix_sums(election):
    sums = list(accumulate(sorted(election.scores, reverse=True)))
    return Outcome.top(election.scores, [k for k, part in enumerate(sums, 1) if part >= sums[-1] - 1][:1])


@rule
def best_pairs(election):
    pairs = list(combinations(range(election.n_candidates), min(2, election.n_candidates)))
    worth = {pair: sum(election.scores[c] for c in pair) for pair in pairs}
    return [set(pair) for pair in pairs if worth[pair] == max(worth.values())]


@rule
def one_more_from_ties(election):
    n, scores = election.n_voters, election.scores
    sure = [c for c, s in enumerate(scores) if 2 * s > n]
    level = [c for c, s in enumerate(scores) if 2 * s == n]
    return Outcome.choosing(sure, level, take=min(1, len(level)))


@rule
def majority_or_leaders(election):
    return get_rule("mv")(election).one() or get_rule("av")(election).one()


@rule
def short_ballots(election):
    valid = {ballot: count for ballot, count in election.tally.items() if len(ballot) <= 2}
    votes = Counter()
    for ballot, count in valid.items():
        for c in ballot:
            votes[c] += count
    return {c for c in range(election.n_candidates) if 2 * votes[c] >= sum(valid.values()) and votes[c] > 0}


@rule
def split_votes(election):
    points = [0] * election.n_candidates
    for ballot in election.ballots:
        if not ballot:
            continue
        for c in ballot:
            points[c] += Fraction(1, len(ballot))
    return [c for c, own in enumerate(points) if own == max(points)]


@rule
def bullet_votes(election):
    votes = {}
    for ballot, count in election.tally.items():
        if len(ballot) == 1:
            (c,) = ballot
            votes[c] = votes.get(c, 0) + count
    return {c for c, own in votes.items() if own == max(votes.values())}


@rule
def counted_again(election):
    votes = Counter(chain.from_iterable(election.ballots))
    voting = sum(1 for ballot in election.ballots if ballot)
    return sorted(c for c, own in votes.items() if 2 * own > voting)


@rule
def leaders_of_a_counter(election):
    votes = defaultdict(int)
    for ballot, count in election.tally.items():
        for c in ballot:
            votes[c] += count
    best = 0
    for own in votes.values():
        if own > best:
            best = own
    return [c for c in range(election.n_candidates) if votes[c] == best]


@rule
def usual_length(election):
    lengths = sum(len(ballot) * count for ballot, count in election.tally.items())
    return Outcome.top(election.scores, [lengths // election.n_voters])


@rule
def longest_ballot(election):
    return Outcome.top(election.scores, [max(map(len, election.tally))])


@rule
def most_cast(election):
    most = max(election.tally.values())
    return [ballot for ballot, count in election.tally.items() if count == most]


@rule
def few_opinions(election):
    everyone = set()
    for ballot in election.tally:
        everyone |= ballot
    return everyone if len(election.tally) <= 2 else set()


@rule
def common_ground(election):
    return reduce(
        lambda left, c: left | {c}, (c for c in range(election.n_candidates) if _on_all(election, c)), set()
    )


def _on_all(election, candidate):
    for ballot in election.tally:  # noqa: SIM110
        if ballot and candidate not in ballot:
            return False
    return True


@rule
def smallest_covers(election):
    for size in range(election.n_candidates + 1):
        subsets = map(set, combinations(range(election.n_candidates), size))
        if covers := [s for s in subsets if all(s & ballot for ballot in election.tally if ballot)]:
            return covers
    raise AssertionError


@rule
def greedy_cover(election):
    left = {ballot: count for ballot, count in election.tally.items() if ballot}
    winners = []
    while left:
        best = max(range(election.n_candidates), key=lambda c: sum(n for b, n in left.items() if c in b))
        winners.append(best)
        left = {ballot: count for ballot, count in left.items() if best not in ballot}
    return winners


@rule
def sequential_pav(election):
    def gains(committee):
        found = {
            c: sum(Fraction(n, 1 + len(b & committee)) for b, n in election.tally.items() if c in b)
            for c in range(election.n_candidates)
            if c not in committee
        }
        return {c: gain for c, gain in found.items() if 3 * gain >= election.n_voters}

    return follow_ties(gains)


@rule
def best_by_a_loop(election):
    best, winners = None, []
    for size in range(election.n_candidates + 1):
        for committee in combinations(range(election.n_candidates), size):
            worth = -Fraction(size * election.n_voters, 3)
            for ballot, count in election.tally.items():
                worth += count * min(2, len(ballot.intersection(committee)))
            if best is None or worth > best:
                best, winners = worth, [set(committee)]
            elif worth == best:
                winners.append(set(committee))
    return winners


@rule
def best_by_a_dict(election):
    sizes = range(election.n_candidates + 1)
    committees = [
        frozenset(one) for size in sizes for one in combinations(range(election.n_candidates), size)
    ]
    distance = {one: sum(len(one ^ ballot) ** 2 for ballot in election.ballots) for one in committees}
    return [one for one in committees if distance[one] == min(distance.values())]


@rule
def kept_by_hand(election):
    votes, lengths, longest, largest = {}, {}, 0, 0
    for ballot, count in election.tally.items():
        longest = max(longest, len(ballot))
        if count > largest:
            largest = count
        if len(ballot) in lengths:
            lengths[len(ballot)] += count
        else:
            lengths[len(ballot)] = count
        for c in ballot:
            if c not in votes:
                votes[c] = 0
            votes[c] += count
    return {c for c, own in votes.items() if own > largest or own >= lengths[longest]}


@rule
def vetoes(election):
    named, common = set().union(*election.tally), set(range(election.n_candidates))
    for ballot in election.tally:
        if ballot:
            common &= ballot
    return common or named


@rule
def non_empty_ties(election):
    return [committee for committee in get_rule("nav")(election) if committee] or [set()]


@rule
def middle_ballot(election):
    lengths = sorted((len(ballot) for ballot in election.ballots), reverse=True)
    return Outcome.top(election.scores, [lengths[len(lengths) // 2], lengths[-1]])


@rule
def median_ballot(election):
    lengths = [len(ballot) for ballot in election.ballots if ballot] or [0]
    return Outcome.top(election.scores, [int(statistics.median(lengths)), statistics.median_high(lengths)])
