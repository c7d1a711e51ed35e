"""A verdict with what it rests on, and its JSON form."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from varvote.core.bits import indices
from varvote.core.display import present
from varvote.core.election import Election, merge_runs
from varvote.core.internal import run_counts, run_masks

Verdict = Literal["violated", "holds", "untested", "error"]
VERDICTS: tuple[Verdict, ...] = ("violated", "holds", "untested", "error")


MOST_LISTED_VOTERS = 100_000


def election_json(election: Election) -> dict[str, Any]:
    """One ballot for each voter. Past 100,000 voters, equal neighbours are listed once, beside "counts"."""
    masks, counts = merge_runs(run_masks(election), run_counts(election))
    ballots = [list(indices(mask)) for mask in masks]
    if election.n_voters > MOST_LISTED_VOTERS:
        return {"candidates": election.n_candidates, "ballots": ballots, "counts": list(counts)}
    each_voter = [list(ballot) for ballot, count in zip(ballots, counts, strict=True) for _ in range(count)]
    return {"candidates": election.n_candidates, "ballots": each_voter}


def election_from_json(data: dict[str, Any]) -> Election:
    """The election of a counterexample, a step or an error, with or without "counts"."""
    return Election(data["ballots"], data["candidates"], data.get("counts"))


@dataclass(frozen=True)
class Step:
    """An election that a counterexample cites, and the rule's winners there."""

    change: str
    election: Election
    names: tuple[str, ...]
    winners: tuple[frozenset[int], ...]
    complete: bool
    """False if `winners` is cut off."""

    def to_json(self) -> dict[str, Any]:
        return {
            "change": self.change,
            **election_json(self.election),
            "names": list(self.names),
            "winners": [sorted(committee) for committee in self.winners],
            "complete": self.complete,
        }

    @staticmethod
    def from_json(data: dict[str, Any]) -> Step:
        election = election_from_json(data)
        names = tuple(map(str, data["names"]))
        if len(names) != election.n_candidates:
            raise ValueError("a step needs one name for each candidate")
        winners = tuple(Election(data["winners"], election.n_candidates).ballots)  # checks their members
        return Step(str(data["change"]), election, names, winners, bool(data["complete"]))


@dataclass(frozen=True)
class Counterexample:
    """A violation that was verified with the rule itself. Print it for the story in words."""

    election: Election
    """The starting election."""
    explanation: str
    """The axiom's sentence on what went wrong."""
    minimal: bool
    """True only if every smaller starting election was searched."""
    steps: tuple[Step, ...]
    """The starting election, then each changed one."""
    code: str
    """Python that shows it again."""
    sampling: dict[str, Any] | None = None
    """Where the changes were too many to try in full: the sample that holds the violation."""
    assumes: tuple[str, ...] = ()
    """What `minimal` takes for granted, since the smaller elections were searched up to it: "anonymous"
    (the voters' order matters neither to the rule nor to the axiom), "neutral" (nor does the candidates')
    and "scores" (the axiom's promise that scores suffice). Empty if every one of them was tried."""

    @property
    def candidates(self) -> int:
        """The number of candidates in the starting election."""
        return self.election.n_candidates

    @property
    def ballots(self) -> list[list[int]]:
        """The starting election's ballots, one for each voter. `election.tally` suits many voters better."""
        return [sorted(ballot) for ballot in self.election.ballots]

    def to_json(self) -> dict[str, Any]:
        return {
            **election_json(self.election),
            "minimal": self.minimal,
            **({"assumes": list(self.assumes)} if self.assumes else {}),
            "explanation": self.explanation,
            "steps": [step.to_json() for step in self.steps],
            "code": self.code,
            **({"sampling": self.sampling} if self.sampling else {}),
        }

    @staticmethod
    def from_json(data: dict[str, Any]) -> Counterexample:
        return Counterexample(
            election_from_json(data),
            data.get("explanation", ""),
            data.get("minimal", False),
            tuple(map(Step.from_json, data.get("steps", ()))),
            data.get("code", ""),
            data.get("sampling"),
            tuple(map(str, data.get("assumes", ()))),
        )

    def __str__(self) -> str:
        return str(present("counterexample_text", self))


@dataclass(frozen=True)
class Cell:
    """One rule against one axiom. `holds` means only: within the evidence."""

    rule: str
    """The rule's spec."""
    axiom: str
    """The axiom's spec."""
    verdict: Verdict
    """`violated`, `holds`, `untested` if the premise never arose, or `error`."""
    counterexample: Counterexample | None = None
    evidence: dict[str, Any] = field(default_factory=dict)
    """As in `report.json`."""
    error: dict[str, Any] | None = None
    """For the verdict `error`: the kind, a message, the place in the user's file, and the election."""

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "axiom": self.axiom,
            "verdict": self.verdict,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "evidence": self.evidence,
            **({"error": self.error} if self.error else {}),
        }

    @staticmethod
    def from_json(data: dict[str, Any]) -> Cell:
        if (
            data["verdict"] not in VERDICTS
            or not isinstance(data["rule"], str)
            or not isinstance(data["axiom"], str)
        ):
            raise ValueError("a cell needs a rule, an axiom and a verdict")
        found = Counterexample.from_json(data["counterexample"]) if data.get("counterexample") else None
        return Cell(
            data["rule"], data["axiom"], data["verdict"], found, data.get("evidence", {}), data.get("error")
        )

    def __str__(self) -> str:
        return str(present("cell_text", self))

    def __repr__(self) -> str:
        return f"<Cell {self.rule} × {self.axiom}: {self.verdict}>"

    def _repr_html_(self) -> str:
        return str(present("cell_html", self))
