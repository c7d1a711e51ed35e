"""Every rule by its definition, sharing no code with the package: from (m, ballots) to a set of sets."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product


def committees(m, least=0):
    return [frozenset(s) for k in range(least, m + 1) for s in combinations(range(m), k)]


def scores(m, ballots):
    return [sum(c in ballot for ballot in ballots) for c in range(m)]


def best(options, value):
    values = [value(option) for option in options]
    top = max(values)
    return {option for option, v in zip(options, values, strict=True) if v == top}


def av(m, ballots):
    s = scores(m, ballots)
    return {frozenset(c for c in range(m) if s[c] == max(s))}


def quota(share):
    return lambda m, ballots: {
        frozenset(c for c, s in enumerate(scores(m, ballots)) if s >= share * len(ballots))
    }


def gnav(f, g, f_out=lambda x: 0, g_out=lambda x: 0):
    def rule(m, ballots):
        def worth(s, v):
            return f(len(s & v)) - g(len(s - v)) + f_out(m - len(s | v)) - g_out(len(v - s))

        return best(committees(m), lambda s: sum(worth(s, v) for v in ballots))

    return rule


def nav(a, b):
    return gnav(lambda x: (b - a) * x, lambda x: a * x)


def mrc(m, ballots):
    return best([s for s in committees(m) if all(s & v for v in ballots if v)], lambda s: -len(s))


def greedy_mrc(m, ballots, chosen=frozenset()):
    left = [v for v in ballots if v and not v & chosen]
    if not left:
        return {chosen}
    return set().union(
        *(greedy_mrc(m, left, chosen | {c}) for c in best(range(m), scores(m, left).__getitem__))
    )


def csa(q, net=False):
    def rule(m, ballots):
        s = [2 * x - len(ballots) if net else x for x in scores(m, ballots)]

        def powered(committee):
            total = sum(s[c] for c in committee)
            return Fraction(total * abs(total) ** (q.denominator - 1), len(committee) ** q.numerator)

        return best(committees(m, least=1 if q else 0), powered)

    return rule


def first_majority(m, ballots):
    s = scores(m, ballots)
    if not any(s):
        return {frozenset()}
    tops = [t for t in committees(m) if all(s[a] >= s[b] for a in t for b in range(m) if b not in t)]
    return best([t for t in tops if 2 * sum(s[c] for c in t) > sum(s)], lambda t: -len(t))


def threshold(t):
    return lambda m, ballots: best(committees(m, 1), lambda s: sum(len(s & v) >= t(len(s)) for v in ballots))


def mean(m, ballots):
    s = scores(m, ballots)
    average = Fraction(sum(s), m)
    return {t for t in committees(m) if all(s[c] >= average if c in t else s[c] <= average for c in range(m))}


def by_cuts(choose):
    """`choose` gets the falling scores and the cuts, and returns the cuts that win."""

    def rule(m, ballots):
        s = scores(m, ballots)
        order = sorted(range(m), key=lambda c: -s[c])
        ranked = [s[c] for c in order]
        cuts = [k for k in range(1, m) if ranked[k - 1] != ranked[k]]
        return {frozenset(order[:k]) for k in (choose(ranked, cuts) if cuts else []) or [m]}

    return rule


def first_gap(k):
    return by_cuts(lambda r, cuts: [c for c in cuts if r[c - 1] - r[c] >= k][:1])


def next_k(k):
    return by_cuts(lambda r, cuts: [c for c in cuts if r[c - 1] > sum(r[c : c + k])][:1])


def size_priority(size):
    return by_cuts(lambda r, cuts: [c for c in cuts if c >= size][:1])


def top_first_gap(size, k):
    def rule(m, ballots):
        (first,) = first_gap(k)(m, ballots)
        return {first} if len(first) <= size else size_priority(size)(m, ballots)

    return rule


def spread(values):
    return sum((x - Fraction(sum(values), len(values))) ** 2 for x in values)


def top(m, ballots, k, edge):
    s = scores(m, ballots)
    tops = {
        t for t in committees(m) if len(t) == k and all(s[a] >= s[b] for a in t for b in set(range(m)) - t)
    }
    return {"tie": tops, "in": {frozenset.union(*tops)}, "out": {frozenset.intersection(*tops)}}[edge]


def bounded_quota(share, least, most, edge="tie"):
    def rule(m, ballots):
        qualified = sum(s >= share * len(ballots) for s in scores(m, ballots))
        return top(m, ballots, min(max(qualified, least), most, m), edge)

    return rule


def top_share(share):
    def rule(m, ballots):
        s = scores(m, ballots)
        return {frozenset(c for c in range(m) if s[c] >= share * max(s))}

    return rule


def minimax(m, ballots):
    return best(committees(m), lambda s: -max(len(s ^ v) for v in ballots))


def leximax(m, ballots):
    return best(committees(m), lambda s: sorted(-len(s ^ v) for v in ballots))


def net_sav(m, ballots):
    def ratio(a, b):
        return Fraction(a, b) if b else 0

    def worth(s, v):
        return ratio(len(s & v), len(v)) - ratio(len(s - v), m - len(v))

    return best(committees(m), lambda s: sum(worth(s, v) for v in ballots))


@cache
def harmonic(k):
    return sum(Fraction(1, i) for i in range(1, k + 1))


def costly_pav(cost):
    return lambda m, ballots: best(
        committees(m), lambda s: sum(harmonic(len(s & v)) for v in ballots) - cost * len(ballots) * len(s)
    )


def by_agreement(gain):
    return lambda m, ballots: best(committees(m), lambda s: sum(gain(m - len(s ^ v)) for v in ballots))


def equal_shares(price):
    def rule(m, ballots):
        cost = price * len(ballots)

        def greatest_payment(purses):
            """Whoever cannot pay an equal part pays all they have, and the others share the rest."""
            if sum(purses) < cost:
                return None
            owed, purses = cost, sorted(purses)
            while purses[0] < owed / len(purses):
                owed -= purses.pop(0)
            return owed / len(purses)

        @cache
        def reached(bought, money):
            payments = {}
            for c in set(range(m)) - bought:
                payment = greatest_payment([left for left, v in zip(money, ballots, strict=True) if c in v])
                if payment is not None:
                    payments[c] = payment
            if not payments:
                return {bought}
            found = set()
            for c in best(list(payments), lambda c: -payments[c]):
                paid = [
                    min(left, payments[c]) if c in v else 0 for left, v in zip(money, ballots, strict=True)
                ]
                found |= reached(bought | {c}, tuple(a - b for a, b in zip(money, paid, strict=True)))
            return found

        return reached(frozenset(), (Fraction(1),) * len(ballots))

    return rule


def agreement_phragmen(m, ballots):
    voters = range(len(ballots))

    @cache
    def reached(undecided, loads):
        """What may be elected of the undecided candidates."""
        if not undecided:
            return {frozenset()}
        offers = []
        for c, elects in product(undecided, [True, False]):
            if backers := [i for i in voters if (c in ballots[i]) == elects]:
                offers.append(
                    (c, elects, tuple(backers), (1 + sum(loads[i] for i in backers)) / len(backers))
                )
        found = set()
        for c, elects, backers, load in best(offers, lambda offer: -offer[3]):
            later = reached(undecided - {c}, tuple(load if i in backers else loads[i] for i in voters))
            found |= {s | {c} for s in later} if elects else later
        return found

    return reached(frozenset(range(m)), (Fraction(0),) * len(ballots))


def eph(size):
    def rule(m, ballots):
        s, left = scores(m, ballots), frozenset(range(m))
        while len(left) > size:
            points = {c: sum(Fraction(1, len(v & left)) for v in ballots if c in v) for c in left}
            at_risk = [c for c in left if points[c] <= sorted(points.values())[1]]
            removed = best(at_risk, lambda c: (-s[c], -points[c]))  # noqa: B023
            if len(left - removed) < size:
                break
            left -= removed
        return {left}

    return rule


def pick(rule, sign):
    return lambda m, ballots: best(list(rule(m, ballots)), lambda s: sign * len(s))


HALF, NINE_TENTHS = Fraction(1, 2), Fraction(9, 10)
MAJORITY = threshold(lambda k: Fraction(k, 2))
CATALOGUE = {
    "av": av,
    "mv": quota(HALF),
    "quota:share=3/4": quota(Fraction(3, 4)),
    "uv": quota(1),
    "nav": nav(1, 2),
    "nav:pick=smallest": pick(nav(1, 2), -1),
    "nav:share=2/3": nav(2, 3),
    "capped-nav": gnav(lambda x: 4 * (x >= 1), lambda x: min(x, 2)),
    "mrc": mrc,
    "greedy-mrc": greedy_mrc,
    "csa": csa(Fraction(1)),
    "csa:q=0.5": csa(HALF),
    "csa:q=0.9": csa(NINE_TENTHS),
    "ncsa": csa(Fraction(1), net=True),
    "ncsa:q=0.5": csa(HALF, net=True),
    "ncsa:q=0.9": csa(NINE_TENTHS, net=True),
    "first-majority": first_majority,
    "first-majority:edge=in": lambda m, ballots: {frozenset.union(*first_majority(m, ballots))},
    "threshold:t=unit": threshold(lambda k: 1),
    "threshold:t=maj": MAJORITY,
    "threshold:t=maj,pick=smallest": pick(MAJORITY, -1),
    "threshold:t=maj,pick=largest": pick(MAJORITY, 1),
    "threshold:t=full": threshold(lambda k: k),
    "mean": mean,
    "largest-gap": by_cuts(lambda r, cuts: [min(best(cuts, lambda c: r[c - 1] - r[c]))]),
    "first-gap:k=2": first_gap(2),
    "next:k=2": next_k(2),
    "size-priority:size=2": size_priority(2),
    "top-first-gap:size=3,k=2": top_first_gap(3, 2),
    "two-means": by_cuts(lambda r, cuts: best(cuts, lambda c: -spread(r[:c]) - spread(r[c:]))),
    "bounded-quota:share=1/2,least=1,most=3": bounded_quota(HALF, 1, 3),
    "top-share:share=1/2": top_share(HALF),
    "minimax": minimax,
    "leximax": leximax,
    "net-sav": net_sav,
    "costly-pav:cost=1/4": costly_pav(Fraction(1, 4)),
    "equal-shares:price=1/3": equal_shares(Fraction(1, 3)),
    "agreement-pav": by_agreement(harmonic),
    "agreement-phragmen": agreement_phragmen,
    "eph:size=2": eph(2),
}
OTHER_SETTINGS = {
    "quota:share=0": quota(0),
    "quota:share=0.29": quota(Fraction(29, 100)),
    "nav:share=0": nav(0, 1),
    "nav:share=1,pick=largest": pick(nav(1, 1), 1),
    "gnav:f=0,2,3,g=0,1,1,4": gnav(lambda x: [0, 2, 3][min(x, 2)], lambda x: [0, 1, 1, 4][min(x, 3)]),
    "gnav:f=0,1,g=0,1/2,f_out=0,0,1,g_out=0,2": gnav(
        lambda x: min(x, 1), lambda x: HALF * min(x, 1), lambda x: int(x >= 2), lambda x: 2 * min(x, 1)
    ),
    "greedy-mrc:pick=largest": pick(greedy_mrc, 1),
    "csa:q=0": csa(Fraction(0)),
    "csa:q=1/3,pick=smallest": pick(csa(Fraction(1, 3)), -1),
    "ncsa:q=0": csa(Fraction(0), net=True),
    "threshold:t=2/3": threshold(lambda k: Fraction(2 * k, 3)),
    "threshold:t=0": threshold(lambda k: 0),
    "first-gap:k=1": first_gap(1),
    "next:k=1": next_k(1),
    "next:k=9": next_k(9),
    "size-priority:size=1": size_priority(1),
    "size-priority:size=9": size_priority(9),
    "top-first-gap:size=1,k=3": top_first_gap(1, 3),
    "first-majority:edge=out": lambda m, ballots: {frozenset.intersection(*first_majority(m, ballots))},
    "bounded-quota:share=75%,least=3,most=5,edge=in": bounded_quota(Fraction(3, 4), 3, 5, "in"),
    "bounded-quota:share=1/3,most=2,edge=out": bounded_quota(Fraction(1, 3), 0, 2, "out"),
    "bounded-quota:share=1,least=2": bounded_quota(1, 2, 99),
    "top-share:share=90%": top_share(NINE_TENTHS),
    "costly-pav:cost=0": costly_pav(0),
    "costly-pav:cost=2/3": costly_pav(Fraction(2, 3)),
    "equal-shares:price=15%": equal_shares(Fraction(3, 20)),
    "eph:size=1": eph(1),
    "eph:size=4": eph(4),
}
