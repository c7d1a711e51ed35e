"""Generated rules and axioms get the same verdicts and sizes from the search as from trying everything."""

import zlib
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import pytest

from varvote import HELD, Axiom, Election, Rule, Violation, changes, get_axiom
from varvote.core.bits import members
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.run import search
from varvote.workers.pool import InlinePool

LARGEST = 6
SHAPES = [(m, size - m) for size in range(2, LARGEST + 1) for m in range(1, size)]
EVERY_ELECTION = [
    Election(map(members, masks), m) for m, n in SHAPES for masks in product(range(1 << m), repeat=n)
]


def top(e):
    return {c for c, score in enumerate(e.scores) if score == max(e.scores)}


def near_the_top(e):
    return {c for change in changes.flips(e) for c in top(change.election)}


SYMMETRIC_RULES = [
    top,
    near_the_top,
    lambda e: {c for c, score in enumerate(e.scores) if 2 * score > e.n_voters},
    lambda e: [ballot for ballot, count in e.tally.items() if count == max(e.tally.values())],
    lambda e: set().union(*(ballot for ballot in e.ballots if len(ballot) == 1)),
]
LOPSIDED_RULES = [
    lambda e: {min(top(e))},
    lambda e: top(e) & e.ballots[-1] or top(e),
    lambda e: {max(top(e), key=e.names.__getitem__)},
]
SYMMETRIC_VIEWS = [lambda e: sorted(e.scores), lambda e: sorted(map(len, e.ballots))]
LOPSIDED_VIEWS = [lambda e: e.scores, lambda e: [sorted(b) for b in e.ballots], repr, hash]


def rare(random, views):
    """True on a scattering of the larger elections."""
    view, salt = random.choice(views), random.random()
    one_in, least = random.choice([5, 20, 60]), random.choice([4, 5, 6, 6])

    def is_picked(e):
        if not least <= e.n_candidates + e.n_voters <= LARGEST:
            return False
        return zlib.crc32(repr((salt, e.n_candidates, view(e))).encode()) % one_in == 0

    return is_picked


def some_rule(random, name, is_symmetric):
    choices = SYMMETRIC_RULES + ([] if is_symmetric else LOPSIDED_RULES)
    usual, unusual = random.choice(choices), random.choice([*choices, lambda e: set()])
    is_picked = rare(random, SYMMETRIC_VIEWS + ([] if is_symmetric else LOPSIDED_VIEWS))
    return Rule(lambda e: unusual(e) if is_picked(e) else usual(e), name=name)


def never_empty(rule, e):
    if any(e.scores):
        yield HELD if rule(e).least_size else Violation("Nobody wins.")


def few_flips_matter(rule, e):
    flips = changes.flips(e)
    moved = sum(rule(change.election) != rule(e) for change in flips)
    yield HELD if moved < len(flips) else Violation("Every flip matters.")


def majorities_win(rule, e):
    for c in changes.each(range(e.n_candidates)):
        if 2 * sum(c in ballot for _, ballot in changes.voters(e)) > e.n_voters:
            yield HELD if c in rule(e).ever else Violation("A majority loses.")


def support_never_hurts(rule, e):
    for change in changes.additions(e):
        if rule(change.election).status(change.candidate) < rule(e).status(change.candidate):
            return Violation("It hurts.", change)
        yield HELD


def last_voter_is_no_tyrant(rule, e):
    for change in changes.flips(e):
        if change.voter == e.n_voters - 1 >= 2:
            jump = abs(rule(change.election).least_size - rule(e).least_size)
            yield HELD if jump < 2 else Violation("The size jumps.", change)


def some_axiom(random, name, is_symmetric):
    choices = [never_empty, few_flips_matter, majorities_win, support_never_hurts]
    base = random.choice(choices + ([] if is_symmetric else [last_voter_is_no_tyrant]))
    is_picked = rare(random, SYMMETRIC_VIEWS + ([] if is_symmetric else LOPSIDED_VIEWS))
    least = random.choice([2, 5, 6])

    def generated(rule, e):
        if e.n_candidates + e.n_voters >= least and (least == 6 or is_picked(e)):
            return (yield from base(rule, e))
        yield HELD

    return Axiom(generated, name=name)


def smallest_violation(rule, axiom):
    ask = cache(rule)
    failing = (e for e in EVERY_ELECTION if any(axiom.violations(ask, e)))
    return next(((e.n_candidates, e.n_voters) for e in failing), None)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_agrees_with_a_plain_loop(seed):
    random, is_symmetric = Random(seed), seed % 2 == 0
    # Symmetric ones are renamed as early as can be. The others are screened as in a real search.
    unrenamed = LARGEST - 1 if is_symmetric else LARGEST
    effort = replace(
        EFFORTS["quick"],
        complete=LARGEST,
        multisets=LARGEST,
        labelled=unrenamed,
        further=(0,) * 5,
        thinnest=0,
    )
    rules = [some_rule(random, f"rule-{i}", is_symmetric) for i in range(3)]
    axioms = [some_axiom(random, f"axiom-{i}", is_symmetric) for i in range(2)]
    axioms.append(
        get_axiom(random.choice(["consistency", "dominance", "unanimity", "withdrawal-monotonicity"]))
    )
    cells = search(rules, axioms, InlinePool(), effort, seed)
    for cell, (rule, axiom) in zip(cells, product(rules, axioms), strict=True):
        found = cell.counterexample
        assert cell.verdict != "error", cell.error
        assert (found and (found.candidates, found.election.n_voters)) == smallest_violation(rule, axiom), (
            cell
        )
        assert found is None or found.minimal
