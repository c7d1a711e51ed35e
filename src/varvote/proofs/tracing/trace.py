"""Traces a rule for one number of candidates, and checks the result."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from varvote.core.axiom import RuleFunction
from varvote.core.election import Election, as_code
from varvote.core.internal import function_of
from varvote.core.rule import Rule
from varvote.proofs.symbolic.elections import election_of, subsets, values_of
from varvote.proofs.symbolic.formulas import TRUE, Formula, any_of
from varvote.proofs.symbolic.solver import Solver
from varvote.proofs.symbolic.substitution import Point, Substitution
from varvote.proofs.symbolic.terms import ZERO
from varvote.proofs.tracing.cells import OrderMatters
from varvote.proofs.tracing.coverage import Coverage
from varvote.proofs.tracing.interpreter import Interpreter
from varvote.proofs.tracing.outcomes import ElectionValue, Wins
from varvote.proofs.tracing.paths import NOTHING, Path, Search
from varvote.proofs.tracing.refusals import Place, Refusal, TooMuchWork, reads_order, unsupported
from varvote.proofs.tracing.replay import Disagreement, disagreements, near_boundaries, with_other_scores

_MOST_DISAGREEMENTS = 4
_MOST_VARIED = 12


@dataclass(frozen=True)
class Trace:
    """What a rule does on every election with one number of candidates."""

    wins: Wins
    paths: int
    steps: int
    coverage: Coverage
    ruled_out: Formula
    """What the trace took no election to satisfy, on the solver's word."""
    uses_floats: bool
    adds_floats_in_order: bool
    """Floats are summed in the voters' order, which can change how they round."""
    rounding: Sequence[Disagreement]
    """Elections on which the rule's floats decide otherwise than exact arithmetic."""


class _Leaf(NamedTuple):
    conditions: list[Formula]
    wins: Wins
    point: Point


def trace(
    rule: Rule, m: int, ask: RuleFunction, steps: int, work: int = 0, samples: Sequence[Election] = ()
) -> Trace:
    """Follow the rule on all elections with m candidates at once.

    `ask` calls the real rule. It is compared with the trace on `samples`, on an election from every path, and
    on one for each way that each test goes. `steps` limits the trace's own work, and `work` the solver's.

    Raises `Refusal` or `TooMuchWork`.
    """
    search = Search(m, steps, Solver(work))
    while True:
        coverage = Coverage()
        try:
            leaves = _all_paths(rule, search, coverage)
            break
        except OrderMatters as restart:
            if restart.args[0] in search.order_sensitive:
                raise _placed(reads_order(), restart.args[0]) from None
            search.order_sensitive.add(restart.args[0])
    wins = _without_order(_joined(leaves, 0, m), search)
    points = [*(leaf.point for leaf in leaves), *coverage.examples(search)]
    elections = [*samples, *(election_of(point.values, m) for point in points)]
    if search.reads_ballots:
        elections += list(map(_reversed, elections))
    found = list(islice(disagreements(wins, ask, search, elections), _MOST_DISAGREEMENTS))
    if found and not search.uses_floats:
        what = f"gives other winners than its code appears to, on {as_code(found[0].election)}"
        raise _placed(Refusal(what, "Make its answer depend on the election alone."), definition_of(rule))
    search.adds_floats_in_order |= search.uses_floats and bool(search.order_unknowns)
    ruled_out, spent = any_of(search.ruled_out), steps - search.steps_left
    if search.uses_floats:
        one_of_each_size = {election.n_voters: election for election in elections[len(samples) :]}
        varied = with_other_scores(islice(one_of_each_size.values(), _MOST_VARIED))
        found += islice(disagreements(wins, ask, search, varied), _MOST_DISAGREEMENTS)
    found += islice(disagreements(wins, ask, search, near_boundaries(search)), _MOST_DISAGREEMENTS)
    found.sort(key=lambda one: one.election.n_voters)
    return Trace(
        wins, len(leaves), spent, coverage, ruled_out, search.uses_floats, search.adds_floats_in_order, found
    )


def _placed(refusal: Refusal, place: Place | None) -> Refusal:
    refusal.place = refusal.within = place
    return refusal


def definition_of(rule: Rule) -> Place:
    code = getattr(inspect.unwrap(function_of(rule)), "__code__", None)
    return Place(code.co_filename, code.co_firstlineno) if code else Place("<unknown>", 0)


def _all_paths(rule: Rule, search: Search, coverage: Coverage) -> list[_Leaf]:
    leaves = []
    waiting: list[tuple[list[int], Point]] = [([], Point(values_of(Election([()], search.m))))]
    while waiting:
        path = Path(search, *waiting.pop())
        path.places.append(definition_of(rule))
        leaves.append(_Leaf(path.conditions, _follow(rule, path, coverage), path.point))
        waiting += path.others
    return leaves


def _follow(rule: Rule, path: Path, coverage: Coverage) -> Wins:
    try:
        wins = path.attempt(lambda: Interpreter(path, coverage).winners(rule, ElectionValue(path)))
    except RecursionError:
        raise _placed(unsupported("too many nested steps"), path.place_to_show()) from None
    except TooMuchWork as limit:
        limit.place = path.place_to_show()
        raise
    # The path's own election gets to its end, so nothing can have been abandoned or left pending.
    assert wins is not NOTHING and path.guard is TRUE and not path.exits
    return wins


def _joined(leaves: Sequence[_Leaf], depth: int, m: int) -> Wins:
    """The paths as a tree of decisions, so that what they have in common is written once."""
    if depth == len(leaves[0].conditions):
        return leaves[0].wins
    branches: dict[Formula, list[_Leaf]] = {}
    for leaf in leaves:
        branches.setdefault(leaf.conditions[depth], []).append(leaf)
    below = {condition: _joined(found, depth + 1, m) for condition, found in branches.items()}
    joined = {}
    for committee in subsets(m):
        parts = {wins[committee] for wins in below.values()}
        # Some branch is always taken, so a decision that makes no difference can be left out.
        if len(parts) == 1:
            joined[committee] = parts.pop()
        else:
            joined[committee] = any_of(condition & wins[committee] for condition, wins in below.items())
    return joined


def _without_order(wins: Wins, search: Search) -> Wins:
    """The conditions for one order, once the solver has shown that every other order gives the same."""
    if not search.order_unknowns:
        return wins
    in_one_order = Substitution(dict.fromkeys(search.order_unknowns, ZERO))
    fixed = {committee: in_one_order(condition) for committee, condition in wins.items()}
    if search.example(TRUE, any_of(wins[committee] ^ fixed[committee] for committee in wins)):
        raise _placed(reads_order(), search.order_read_at)
    return fixed


def _reversed(election: Election) -> Election:
    ballots, counts = zip(*reversed(list(election.tally.items())), strict=True)
    return Election(ballots, election.n_candidates, counts)
