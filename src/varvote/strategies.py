"""Hypothesis strategies for elections. They shrink towards few candidates, few voters and empty ballots.

They build elections with the same code as the search at scale, from choices that Hypothesis makes.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from hypothesis import strategies as st
from hypothesis.errors import HypothesisException

from varvote.core.catalogue import RuleLike, get_rule
from varvote.core.election import Election, from_masks, is_whole
from varvote.core.errors import InputError, LimitReached
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.search.scales.boundaries import aim_at, bisected, random_path
from varvote.search.scales.dice import Dice
from varvote.search.scales.drawing import Drawer
from varvote.search.scales.hints import Hints, hints_from
from varvote.search.scales.own_code import OwnCode

__all__ = ["elections"]

# Hypothesis mixes large constants from the caller's source files into wide integer draws. Keeping
# every draw below 100 makes a seed give the same elections in every project.
_WIDEST_DRAW = 64
_LISTED_VOTERS, _LISTED_CANDIDATES = 40, 6


def elections(
    *,
    min_candidates: int = 1,
    max_candidates: int = 6,
    min_voters: int = 1,
    max_voters: int = 10,
    rule: RuleLike | None = None,
) -> st.SearchStrategy[Election]:
    """Elections that reach what breaks rules: ties, clones, blocs, empty and full ballots, scores at a quota.

    Every order of magnitude within the bounds is drawn. Equal ballots are counted, so a million voters cost
    no more than a hundred.

    Args:
        min_candidates: The fewest candidates.
        max_candidates: The most.
        min_voters: The fewest voters.
        max_voters: The most.
        rule: A rule or its spec. Sizes and scores then lean towards the numbers in it, and many elections are
            one vote, voter or candidate away from a change of its outcome. The rule is called to find those.

    Returns:
        A strategy for `hypothesis.given`.

    >>> from hypothesis import find, settings
    >>> large = elections(max_candidates=64, max_voters=10_000)
    >>> find(large, lambda e: e.n_voters > 500, settings=settings(database=None)).n_voters > 500
    True
    """
    bounds = ("candidates", min_candidates, max_candidates), ("voters", min_voters, max_voters)
    for noun, least, most in bounds:
        if not (is_whole(least) and is_whole(most) and 1 <= least <= most):
            raise InputError(
                f"Use whole numbers with 1 ≤ min_{noun} ≤ max_{noun}, not {least!r} and {most!r}."
            )
    candidates, voters = range(min_candidates, max_candidates + 1), range(min_voters, max_voters + 1)
    if rule is None:
        return _elections(candidates, voters, Hints(), None)
    steering = get_rule(rule)
    return _elections(candidates, voters, hints_from(OwnCode(steering).numbers), steering)


def _below(draw: st.DrawFn, limit: int) -> int:
    """A number from 0 to limit − 1, a digit at a time."""
    if limit <= _WIDEST_DRAW:
        return draw(st.integers(0, limit - 1))
    most_high, most_low = divmod(limit - 1, _WIDEST_DRAW)
    high = _below(draw, most_high + 1)
    return high * _WIDEST_DRAW + _below(draw, most_low + 1 if high == most_high else _WIDEST_DRAW)


@st.composite
def _elections(
    draw: st.DrawFn, candidates: range, voters: range, hints: Hints, rule: Rule | None
) -> Election:
    dice = Dice(partial(_below, draw))
    drawer = Drawer(dice, hints)
    as_list = dice.below(8) == 0
    m = drawer.candidates(candidates[0], candidates[-1])
    if as_list and m <= _LISTED_CANDIDATES and voters[0] <= _LISTED_VOTERS:
        # From a list, shrinking can delete any one voter.
        most = min(voters[-1], _LISTED_VOTERS)
        return from_masks(
            m, tuple(draw(st.lists(st.integers(0, 2**m - 1), min_size=voters[0], max_size=most)))
        )
    style = drawer.poll if dice.one_in(10) else drawer.election
    election = style(m, drawer.voters(voters[0], voters[-1]))
    while rule is not None and dice.one_in(2):
        election = _at_a_boundary(drawer, rule, election, candidates, voters)
    return election


def _at_a_boundary(drawer: Drawer, rule: Rule, start: Election, candidates: range, voters: range) -> Election:
    """One side of a boundary within the bounds, or else the start."""
    m, n = drawer.candidates(candidates[0], candidates[-1]), drawer.voters(voters[0], voters[-1])
    asked = [start]

    def ask(election: Election) -> Outcome:
        if election.n_candidates not in candidates or election.n_voters not in voters:
            raise LimitReached("The path leaves the bounds.")
        asked.append(election)
        return rule(election)

    try:
        with suppress(LimitReached):
            path = random_path(drawer, start, ask(start), aim_at(start, ask(start)), m, n)
            if boundary := bisected(path, ask, from_the_end=drawer.dice.one_in(2)):
                return drawer.dice.pick((boundary.before, boundary.after))
    except HypothesisException:
        raise
    except Exception:  # the rule failed, which the test should meet and report for itself
        return asked[-1]
    return start
