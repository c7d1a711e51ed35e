"""Every axiom by its definition, sharing no code with the package.

Each takes a plain rule, m and a tuple of ballots, and says whether that starting election shows a violation.
"""

from fractions import Fraction
from itertools import combinations, permutations, product

from plain_rules import committees, scores


def status(winners, c):
    return any(c in s for s in winners) + all(c in s for s in winners)


def least(winners):
    return min(map(len, winners))


def replaced(ballots, voter, ballot):
    return (*ballots[:voter], frozenset(ballot), *ballots[voter + 1 :])


def flips(m, ballots, adding=(True, False)):
    for voter, c in product(range(len(ballots)), range(m)):
        if (c not in ballots[voter]) in adding:
            yield voter, c, replaced(ballots, voter, ballots[voter] ^ {c})


def moved(sets, to):
    return [frozenset(to(c) for c in s if to(c) is not None) for s in sets]


def anonymity(rule, m, e):
    return any(rule(m, order) != rule(m, e) for order in set(permutations(e)))


def neutrality(rule, m, e):
    return any(
        rule(m, tuple(moved(e, p.__getitem__))) != set(moved(rule(m, e), p.__getitem__))
        for p in permutations(range(m))
    )


def reversal_symmetry(rule, m, e):
    everyone = frozenset(range(m))
    return rule(m, tuple(everyone - v for v in e)) != {everyone - s for s in rule(m, e)}


def candidate_monotonicity(rule, m, e):
    return any(status(rule(m, f), c) < status(rule(m, e), c) for _, c, f in flips(m, e, [True]))


def support_monotonicity(rule, m, e):
    return any(c in s and s not in rule(m, f) for _, c, f in flips(m, e, [True]) for s in rule(m, e))


def withdrawal_monotonicity(rule, m, e):
    return any(c not in s and s not in rule(m, f) for _, c, f in flips(m, e, [False]) for s in rule(m, e))


def set_monotonicity(rule, m, e):
    return any(
        not s & v and s not in rule(m, replaced(e, i, v | s)) for s in rule(m, e) for i, v in enumerate(e)
    )


def newcomer_monotonicity(rule, m, e):
    return any(s not in rule(m, (*e, s)) for s in rule(m, e))


def strategyproofness(rule, m, e):
    return any(
        max(len(s ^ v) for s in rule(m, replaced(e, i, lie))) < min(len(s ^ v) for s in rule(m, e))
        for i, v in enumerate(e)
        for lie in committees(m)
    )


def independence(rule, m, e):
    return any(
        status(rule(m, f), d) != status(rule(m, e), d) for _, c, f in flips(m, e) for d in range(m) if d != c
    )


def threshold_property(rule, m, e):
    n = len(e)
    ladder = [status(rule(m, (frozenset({0}),) * k + (frozenset(),) * (n - k)), 0) for k in range(n + 1)]
    return ladder != sorted(ladder) or any(
        status(rule(m, e), c) != ladder[s] for c, s in enumerate(scores(m, e))
    )


def independence_of_losers(rule, m, e):
    def without(c, sets):
        return moved(sets, lambda d: None if d == c else d - (d > c))

    losers = [c for c in range(m) if m > 1 and status(rule(m, e), c) == 0]
    return any(rule(m - 1, tuple(without(c, e))) != set(without(c, rule(m, e))) for c in losers)


def independence_of_unapproved(rule, m, e):
    return any(e) and rule(m + 1, e) != rule(m, e)


def independence_of_clones(rule, m, e):
    def cloned(c, sets):
        return [s | {m} if c in s else s for s in sets]

    return any(rule(m + 1, tuple(cloned(c, e))) != set(cloned(c, rule(m, e))) for c in range(m))


def independence_of_abstainers(rule, m, e):
    return rule(m, (*e, frozenset())) != rule(m, e)


def consistency(rule, m, e):
    for sides in product([0, 1], repeat=len(e)):
        one, other = (tuple(v for v, side in zip(e, sides, strict=True) if side == s) for s in (0, 1))
        if one and other and (shared := rule(m, one) & rule(m, other)) and shared != rule(m, e):
            return True
    return False


def homogeneity(rule, m, e):
    return rule(m, e * 2) != rule(m, e) or rule(m, e * 3) != rule(m, e)


def unanimity(rule, m, e):
    return any(s == len(e) and status(rule(m, e), c) < 2 for c, s in enumerate(scores(m, e)))


def anti_unanimity(rule, m, e):
    return any(e) and any(s == 0 and status(rule(m, e), c) > 0 for c, s in enumerate(scores(m, e)))


def majority(rule, m, e):
    return any(2 * s > len(e) and status(rule(m, e), c) < 2 for c, s in enumerate(scores(m, e)))


def leaves_out(rule, m, e, deserves):
    return any(
        b in s and a not in s and deserves(a, b) for s in rule(m, e) for a in range(m) for b in range(m)
    )


def efficiency(rule, m, e):
    s = scores(m, e)
    return leaves_out(rule, m, e, lambda a, b: s[a] > s[b])


def dominance(rule, m, e):
    approvers = [{i for i, v in enumerate(e) if c in v} for c in range(m)]
    return leaves_out(rule, m, e, lambda a, b: approvers[b] < approvers[a])


def non_tiebreaking(rule, m, e):
    s = scores(m, e)
    return leaves_out(rule, m, e, lambda a, b: s[a] == s[b])


def gap_stability(rule, m, e):
    s = scores(m, e)
    return leaves_out(rule, m, e, lambda a, b: abs(s[a] - s[b]) < 2)


def resoluteness(rule, m, e):
    return len(rule(m, e)) != 1


def non_emptiness(rule, m, e):
    return any(e) and frozenset() in rule(m, e)


def selectivity(rule, m, e):
    return len(set(scores(m, e))) > 1 and frozenset(range(m)) in rule(m, e)


def uniform_size(rule, m, e):
    return len(set(map(len, rule(m, e)))) > 1


def size_monotonicity(rule, m, e):
    return any(least(rule(m, f)) < least(rule(m, e)) for _, _, f in flips(m, e, [True]))


def size_antitonicity(rule, m, e):
    return any(e[i] and least(rule(m, f)) > least(rule(m, e)) for i, _, f in flips(m, e, [True]))


def size_stability(rule, m, e):
    return any(abs(least(rule(m, f)) - least(rule(m, e))) > 1 for _, _, f in flips(m, e))


def coverage(rule, m, e):
    return any(v and not s & v for s in rule(m, e) for v in e)


def irredundance(rule, m, e):
    return any(e) and any(all(s & v != {c} for v in e) for s in rule(m, e) for c in s)


def justified_representation(rule, m, e):
    return any(len(s) * sum(c in v and not s & v for v in e) >= len(e) for s in rule(m, e) for c in range(m))


def superset_monotonicity(rule, m, e):
    return any(
        s and not s & v and s <= new and s not in rule(m, replaced(e, i, new))
        for s in rule(m, e)
        for i, v in enumerate(e)
        for new in committees(m)
    )


def subset_monotonicity(rule, m, e):
    return any(
        any(t <= s for s in rule(m, e)) and not any(t <= s for s in rule(m, (*e, t)))
        for t in committees(m, 1)
    )


def participation(rule, m, e):
    return len(e) > 1 and any(
        max(len(s ^ v) for s in rule(m, e[:i] + e[i + 1 :])) < min(len(s ^ v) for s in rule(m, e))
        for i, v in enumerate(e)
    )


def pareto(rule, m, e):
    return any(
        all(len(t ^ v) <= len(s ^ v) for v in e) and any(len(t ^ v) < len(s ^ v) for v in e)
        for s in rule(m, e)
        for t in committees(m)
    )


def faithfulness(rule, m, e):
    return len(e) == 1 and 0 < len(e[0]) < m and rule(m, e) != {e[0]}


def cancellation(rule, m, e):
    return len(set(scores(m, e))) == 1 and any(s not in rule(m, e) for s in committees(m, 1) if len(s) < m)


def groups(e):
    return [group for size in range(1, len(e) + 1) for group in combinations(e, size)]


def agreement_ejr(rule, m, e, levels=None):
    for group in groups(e):
        unanimous = sum(len({c in v for v in group}) == 1 for c in range(m))
        for level in levels or range(1, m + 1):
            cohesive = len(group) * m >= level * len(e) and unanimous >= level
            if cohesive and any(all(m - len(s ^ v) < level for v in group) for s in rule(m, e)):
                return True
    return False


def agreement_jr(rule, m, e):
    return agreement_ejr(rule, m, e, levels=[1])


def proportionality(rule, m, e):
    return any(
        not any(m - len(s ^ v) > Fraction(m * len(group), 2 * len(e)) - 1 for v in group)
        for s in rule(m, e)
        for group in groups(e)
    )


def violated(axiom, rule, m, ballots):
    return bool(globals()[axiom.replace("-", "_")](rule, m, tuple(map(frozenset, ballots))))
