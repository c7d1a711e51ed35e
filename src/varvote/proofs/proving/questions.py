"""The solver's questions as SMT-LIB files, so that anyone can check a proof with a solver of their own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from varvote.core.axiom import Axiom
from varvote.core.files import write_atomically
from varvote.core.text import counted
from varvote.proofs.proving.forms import RuleForms
from varvote.proofs.proving.hunting import cases_for
from varvote.proofs.proving.proof import Proof
from varvote.proofs.symbolic.elections import SymbolicElection
from varvote.proofs.symbolic.formulas import Formula, any_of, own_formulas
from varvote.proofs.symbolic.scripts import Script
from varvote.proofs.symbolic.substitution import Substitution

_LEGEND = """\
; n is the number of voters, s0 the score of candidate 0, and x02 the number who cast the ballot {0, 2}.
; An unknown that starts with r_ stands for an irrational root times a count, within the bounds given."""


class SolverQuestion(NamedTuple):
    name: str
    text: str


def _question(name: str, about: str, m: int, formula: Formula, status: str = "unsat") -> SolverQuestion:
    script = Script([SymbolicElection.unknown(m).valid, formula])
    heading = " ".join(about.split())  # a line break in a rule's name would end the comment
    lines = [
        f"; {heading}",
        _LEGEND,
        "(set-logic ALL)",
        f"(set-info :status {status})",
        str(script),
        "(check-sat)",
    ]
    return SolverQuestion(f"m{m}-{name}.smt2", "\n".join(lines) + "\n")


def questions(
    forms: RuleForms, axiom: Axiom, proof: Proof, digits: dict[int, int], has_cases: bool
) -> Iterator[SolverQuestion]:
    """Everything that the proof took from the solver. `digits` has the precision that settled each size."""
    rule = forms.rule.spec
    traced = set(range(1, proof.proved_to + 1)) if proof.details.get("basis") == "trace" else set()
    neutral: set[int] = set()
    with own_formulas():
        for m in range(1, proof.proved_to + 1 if has_cases else 0):
            cases, uses_neutrality = cases_for(forms, axiom, m)
            traced |= {size for size in cases.sizes if forms.at(size).trace}
            neutral |= cases.sizes if uses_neutrality else set()
            filled = list(map(forms.filling(digits[m]), cases.formulas)) or [any_of([])]
            for number, case in enumerate(filled, 1):
                about = f"Does {rule} violate {axiom.spec} with {counted(m, 'candidate')}, in way {number}?"
                yield _question(f"case-{number:03}", about, m, case)
        for m in sorted(neutral - {1}):
            about = f"Does {rule} tell the candidates apart? If not, renamed cases can be left out."
            yield _question("neutrality", about, m, any_of(forms.neutrality_cases(m)))
        for m in sorted(traced):
            about = f"Does an election take a path through {rule} that the trace left out?"
            yield _question("paths", about, m, Substitution({})(forms.trace_at(m).ruled_out))
        if proof.counterexample and "floats_differ" not in proof.details and has_cases:
            yield _violation(forms, axiom, proof.counterexample.candidates, digits)


def _violation(forms: RuleForms, axiom: Axiom, m: int, digits: dict[int, int]) -> SolverQuestion:
    cases, _ = cases_for(forms, axiom, m)
    about = f"Does {forms.rule.spec} violate {axiom.spec} with {counted(m, 'candidate')}?"
    return _question("violation", about, m, any_of(map(forms.filling(digits[m]), cases.formulas)), "sat")


def write_questions(folder: Path, written: Iterable[SolverQuestion]) -> None:
    """Replaces the questions of an earlier proof, which could be taken for part of this one."""
    for old in folder.glob("m[0-9]-*.smt2"):
        old.unlink()
    for question in written:
        write_atomically(folder / question.name, question.text)
