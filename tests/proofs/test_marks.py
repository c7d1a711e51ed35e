"""The mark of a proof, and the words beside it, claim no more than was proved."""

import pytest

from varvote import Election, get_axiom, rule
from varvote.proofs.proving.cells import with_proofs
from varvote.reporting.wording.proof_evidence import is_proved, proof_sentences
from varvote.search.cells import Cell
from varvote.workers.pool import InlinePool


def proved_cell(function, axiom="unanimity", **evidence):
    chosen, arrived = rule(function), []
    cells = [Cell(chosen.spec, axiom, "holds", evidence=evidence)]
    result = with_proofs(cells, [chosen], [get_axiom(axiom)], InlinePool(), 3, on_cell=arrived.append)
    assert arrived == result
    return result[0]


def leaders(election):
    return {c for c, score in enumerate(election.scores) if score == max(election.scores)}


def with_a_setting(election, mode="leaders"):
    if mode == "everyone":
        return range(election.n_candidates)
    winners = leaders(election)
    if not winners:
        return {0}
    return winners


def large_fields_differ(election):
    if election.n_candidates // 10:
        return {0}
    return leaders(election)


def larger_fields_differ(election):
    if sum(election.scores) > 6 * election.n_voters:
        return {0}
    return leaders(election)


def first_thirteen(election):
    return sorted(leaders(election))[:13]


def at_most_five(election):
    return {c for c in leaders(election) if sum(s >= election.scores[c] for s in election.scores) <= 5}


def skips_late_entries(election):
    return leaders(election) - {c for c in range(20, election.n_candidates)}  # noqa: C416


@pytest.mark.parametrize("function", [leaders, with_a_setting])
def test_a_rule_that_is_seen_whole_gets_the_mark(function):
    cell = proved_cell(function, beyond={"candidates": 3})
    assert is_proved(cell)
    assert proof_sentences(cell) == ["Proved for any number of voters, with up to 3 candidates."]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (large_fields_differ, "a limit of 10 that never matters"),
        (larger_fields_differ, "is never reached (`return {0}`)"),
        (first_thirteen, "a limit of 13 that never matters"),
        (at_most_five, "a limit of 5 that never matters"),
        (skips_late_entries, "a loop that is never entered"),
    ],
)
def test_what_the_proof_never_reached_costs_the_mark(function, words):
    cell = proved_cell(function)
    assert cell.evidence["proof"]["verdict"] == "proved" and not is_proved(cell)
    assert words in " ".join(proof_sentences(cell))


def test_what_the_search_saw_with_more_candidates_costs_the_mark():
    cell = proved_cell(leaders, beyond={"candidates": 6})
    assert not is_proved(cell) and "Try --prove 6." in " ".join(proof_sentences(cell))


@pytest.mark.parametrize(
    ("proof", "marked"),
    [
        ({"candidates": 4}, True),
        ({"candidates": 4, "reason": "Out of work."}, True),
        ({"candidates": 2, "reason": "Out of work."}, False),
        ({"candidates": 4, "reason": "A suspect.", "doubt": True}, False),
    ],
)
def test_a_proof_that_stopped_early_says_why(proof, marked):
    cell = Cell("r", "a", "holds", evidence={"proof": {"verdict": "proved", **proof}})
    assert is_proved(cell) == marked
    assert ("reason" in proof) == (proof.get("reason") in proof_sentences(cell))


def seven_percent(election):
    return {c for c, score in enumerate(election.scores) if score >= 0.07 * election.n_voters}


def test_floats_that_decide_otherwise_are_shown():
    cell = proved_cell(seven_percent)
    differing = cell.evidence["proof"]["floats_differ"]
    election = Election(differing["ballots"], differing["candidates"])
    assert (election.n_voters, election.scores, differing["floats"], differing["exact"]) == (
        100,
        (7,),
        [[]],
        [[0]],
    )
    assert not is_proved(cell) and "exact arithmetic" in " ".join(proof_sentences(cell))


def test_a_violation_that_only_the_floats_have_is_found():
    cell = proved_cell(lambda e: {c for c, score in enumerate(e.scores) if score >= 0.1 * e.n_voters * 10})
    assert cell.verdict == "violated" and cell.evidence["rounding"]["certain"]


def test_floats_that_agree_keep_the_mark_and_are_named():
    cell = proved_cell(lambda e: {c for c, score in enumerate(e.scores) if score / e.n_voters >= 0.75})
    assert is_proved(cell) and "exact arithmetic" in " ".join(proof_sentences(cell))
