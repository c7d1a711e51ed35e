"""A trace does exactly what Python does, or is refused."""

import itertools
import linecache
from random import Random

import pytest
from helpers import ROOT
from random_programs import random_program

from varvote import Election, Outcome, Rule, ballot_score, get_axiom, rule
from varvote.core.catalogue import resolve_rules
from varvote.core.election import from_masks
from varvote.proofs.proving.forms import Budget, RuleForms
from varvote.proofs.proving.settle import Settlement
from varvote.proofs.symbolic.formulas import TooLarge, own_formulas
from varvote.proofs.tracing.refusals import Refusal, TooMuchWork
from varvote.proofs.tracing.replay import disagreement
from varvote.proofs.tracing.trace import trace
from varvote.workers.faults import Faulted

TRACEABLE = resolve_rules(str(ROOT / "tests/support/traceable_rules.py"))
TRICKY = resolve_rules(str(ROOT / "tests/support/tricky_rules.py"))


def settled(chosen, axiom, candidates=2, steps=100_000):
    return Settlement(RuleForms(chosen, Budget(steps)), get_axiom(axiom), 0).run(candidates, None)


def drawn(m, count):
    random = Random(m)
    for _ in range(count):
        masks = tuple(random.randrange(1 << m) for _ in range(random.randint(1, 5)))
        yield from_masks(m, masks, tuple(random.choice([1, 1, 2, 3, 40]) for _ in masks))


@pytest.mark.parametrize("traceable", TRACEABLE, ids=lambda one: one.name)
def test_ordinary_rules_are_followed_exactly(traceable):
    with own_formulas():
        wins = trace(traceable, 3, traceable, steps=300_000).wins
    assert not any(disagreement(wins, traceable, election) for election in drawn(3, 40))


@pytest.mark.parametrize("tricky", TRICKY, ids=lambda one: one.name)
def test_a_rule_that_misbehaves_at_777_voters_is_never_proved(tricky):
    assert not tricky(Election([set(), {0}, set()], 1, [1, 775, 1])).ever or "last" in tricky.name
    proof = settled(tricky, "majority", steps=200_000)
    if proof.verdict == "violated":
        assert proof.counterexample.election.n_voters == 777
    else:
        assert (proof.verdict, proof.proved_to) == ("unknown", 0)
        assert "tricky_rules.py, line " in proof.reason


def test_random_programs_are_followed_exactly_or_refused():
    small = [from_masks(2, masks) for n in (1, 2, 3) for masks in itertools.product(range(4), repeat=n)]
    followed = 0
    for seed in range(40):
        text, names = random_program(Random(seed)), {}
        linecache.cache[f"<program {seed}>"] = len(text), None, text.splitlines(keepends=True), ""
        exec(compile(text, f"<program {seed}>", "exec"), names)
        generated = rule(names["generated"])
        try:
            with own_formulas():
                wins = trace(generated, 2, generated, steps=20_000).wins
        except Refusal as refusal:
            assert "other winners" not in refusal.what, text
        except (TooMuchWork, TooLarge):
            pass
        else:
            followed += 1
            assert not any(disagreement(wins, generated, one) for one in [*small, *drawn(2, 20)]), text
    assert followed >= 20


def test_an_error_at_777_voters_is_shown_with_its_election():
    with pytest.raises(Faulted) as raised:
        settled(rule(lambda election: {0 // (election.n_voters - 777)}), "majority")
    assert raised.value.fault.election.n_voters == 777


def test_code_that_no_election_reaches_is_not_held_against_a_rule():
    @rule
    def careful(election):
        if election.n_voters == 0:
            raise ValueError(f"{election} has no voters")
        print(f"{election.n_voters} voters")
        return range(election.n_candidates)

    proof = settled(careful, "majority")
    assert (proof.verdict, proof.details) == ("proved", {"basis": "trace"})


def test_a_file_that_changed_after_loading_is_refused(tmp_path):
    file, names = tmp_path / "edited.py", {}
    file.write_text("def edited(election):\n    return {0} if election.n_voters != 778 else {0}\n")
    exec(
        compile("def edited(election):\n    return {0} if election.n_voters != 777 else ()\n", file, "exec"),
        names,
    )
    assert "has changed" in settled(rule(names["edited"]), "majority", 1).reason


def test_a_subclass_of_rule_is_refused():
    class Sly(Rule):
        pass

    assert "subclass" in settled(Sly(lambda election: {0}), "majority", 1).reason


def test_a_replaced_method_is_refused(monkeypatch):
    monkeypatch.setattr(Outcome, "top", staticmethod(lambda scores, sizes: () if 777 in scores else {0}))
    first = rule(lambda election: Outcome.top(election.scores, [1]))
    assert "its own version of Outcome.top" in settled(first, "majority", 1).reason


def test_too_many_cases_are_a_limit_and_no_doubt():
    def in_order(election):
        return sorted(range(election.n_candidates), key=election.scores.__getitem__)

    proof = settled(rule(in_order), "majority", 5, steps=15_000)
    assert proof.verdict == "unknown" and "too many cases" in proof.reason
    assert proof.proved_to >= 3 and "doubt" not in proof.details


@pytest.mark.parametrize(
    ("function", "basis"),
    [
        (lambda e: {c for ballot in e.tally for c in ballot}, "trace"),
        (lambda e: {c for c, s in enumerate(e.scores) if s * s >= e.n_voters}, "text"),
        (lambda e: next(iter(e.tally)), None),
        (lambda e: max(e.tally, key=e.tally.get), None),
        (lambda e: e.ballots[0] if e.n_voters == 777 else (), None),
        (lambda e: (lambda other: other.ballots[0])(e) if e.n_voters**2 == 777**2 else (), None),
        (lambda e: eval("e.ballots[0]") if e.n_voters**2 == 777**2 else (), None),
        (lambda e: {0} if sum(len(ballot) / 10 for ballot in e.ballots) >= 1 else (), None),
    ],
)
def test_anonymity_is_proved_only_where_the_order_is_never_read(function, basis):
    proof = settled(rule(function), "anonymity")
    assert (proof.verdict, proof.details.get("basis")) == ("proved" if basis else "unknown", basis)


def test_a_ballot_score_is_anonymous_unless_it_keeps_state():
    calls = []
    pure = ballot_score(lambda ballot, committee: len(ballot & committee))
    counting = ballot_score(lambda ballot, committee: calls.append(1) or len(ballot & committee))
    assert settled(pure, "anonymity").details == {"basis": "ballot score"}
    assert "outlives the call" in settled(counting, "majority").reason
    assert settled(counting, "anonymity").verdict == "unknown"
    ticks = itertools.count()
    tiring = ballot_score(lambda ballot, committee: len(ballot & committee) * (next(ticks) < 10**6))
    assert "cannot follow" in settled(tiring, "majority").reason


def test_an_encoding_that_cannot_be_traced_is_compared_on_many_sizes():
    hidden = rule(lambda election: () if hash(election.n_voters) == 777 else range(election.n_candidates))
    hidden.encoding(lambda election: {election.everyone: True})
    assert "disagree" in settled(hidden, "majority").reason
