"""Repeats the source paper's experiments, and decides where the results differ from its own."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any

from varvote.core.catalogue import resolve_rules
from varvote.core.errors import VarvoteError
from varvote.experiments import paper
from varvote.experiments.planning import Options, plan
from varvote.experiments.results import SizeRow, rounded
from varvote.experiments.running import run_study
from varvote.experiments.size_batches import has_batch_form
from varvote.experiments.size_counting import SizeQuestion
from varvote.experiments.statistics import mean_and_std
from varvote.workers.pool import Pool
from varvote.workers.progress import Progress, silent

PARTS = {"table": 6.0, "q-sweep": 0.3, "p-sweep": 30.0, "claims": 0.01}
"""Each with its rough share of the work."""

FALSE_ALARM = 0.01
"""The chance that sampling alone flags anything among one family of comparisons."""
CHECK_FACTOR = 20
"""A rule with a batch form is compared on this many times the samples. With the paper's own number, our
sampling error would hide a real difference of 0.12 on one seed in three."""


def critical_value(comparisons: int) -> float:
    """Standard errors beyond which one of so many two-sided comparisons is flagged, after Bonferroni."""
    return NormalDist().inv_cdf(1 - FALSE_ALARM / comparisons / 2)


@dataclass(frozen=True)
class Comparison:
    """One mean of the paper's table beside ours."""

    name: str
    row: SizeRow
    check: SizeRow
    """The sample that is compared with the paper: `row` itself, or a larger one that contains it."""
    paper: float
    paper_std: float

    @property
    def difference(self) -> float:
        return mean_and_std(self.check.distribution)[0] - self.paper

    @property
    def tolerance(self) -> float:
        """What the sampling error of both sides and the paper's rounding can explain."""
        # The larger deviation stands for both: a small sample's can be 0, and so can a rounded one.
        std = max(mean_and_std(self.check.distribution)[1], self.paper_std)
        error = std * math.sqrt(1 / self.check.samples + 1 / paper.SAMPLES)
        return critical_value(len(paper.TABLE) * len(paper.ELECTORATES)) * error + paper.ROUNDING

    @property
    def differs(self) -> bool:
        return abs(self.difference) > self.tolerance

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            **self.row.to_json(),
            "paper": self.paper,
            "paper_std": self.paper_std,
            "check_mean": rounded(self.check.mean),
            "check_samples": self.check.samples,
            "difference": rounded(self.difference),
            "tolerance": rounded(self.tolerance),
            "differs": self.differs,
        }


@dataclass
class Reproduction:
    """What was found. A part that was not asked for stays empty."""

    seed: int
    samples: int
    table: list[Comparison] = field(default_factory=list)
    q_sweep: list[SizeRow] = field(default_factory=list)
    p_sweep: list[SizeRow] = field(default_factory=list)
    claims: list[dict[str, Any]] = field(default_factory=list)


def reproduce(
    parts: Collection[str], samples: int, seed: int, pool: Pool, progress: Progress = silent
) -> Reproduction:
    """Run those of `PARTS`, with that many elections for each figure."""
    shares = {part: share for part, share in PARTS.items() if part in parts}
    if "claims" in shares:  # the claim on the greedy cover is read off the sweep of p
        shares["p-sweep"] = PARTS["p-sweep"]
    found, finished = Reproduction(seed, samples), 0.0

    def rows(part: str, specs: Any, count: int = samples, share: float = 1, **changed: Any) -> list[SizeRow]:
        """`share` is how much of the part's work this is, and `changed` holds fields of `Options`."""
        nonlocal finished
        options = Options(candidates=paper.CANDIDATES, voters=paper.ELECTORATES, seed=seed)._replace(
            **changed
        )
        begin, weight = finished, share * shares[part] / sum(shares.values())
        finished += weight

        def show(_: str, done: float) -> None:
            progress(part, begin + weight * done)

        # Every other spec has winners of one size, so "one" only singles out the greedy run that it used.
        question = SizeQuestion("one", ties=part == "table" and count == samples)
        measured = run_study(plan(options, specs), count, question, pool, show)
        if errors := [row.error for row in measured if row.error]:
            raise VarvoteError(errors[0])
        return measured

    if "table" in shares:
        rules = resolve_rules([printed.spec for printed in paper.TABLE])
        checks = rows("table", list(filter(has_batch_form, rules)), CHECK_FACTOR * samples, 0.05)
        found.table = _compared(rows("table", rules, share=0.95), checks)
    if "q-sweep" in shares:
        found.q_sweep = rows("q-sweep", list(paper.Q_RULES), sweep={"q": paper.Q_VALUES})
    if "p-sweep" in shares:
        found.p_sweep = rows("p-sweep", paper.P_RULES, p=paper.P_VALUES)
    if "claims" in shares:
        limits = zip(paper.ELECTORATES, paper.GREEDY_EXCESS, strict=True)
        found.claims = [greedy_claim(found.p_sweep, voters, limit) for voters, limit in limits]
        found.claims.append(unanimity_claim(*rows("claims", paper.UNANIMITY, voters=paper.UNANIMITY_VOTERS)))
    return found


def _compared(rows: Sequence[SizeRow], checks: Sequence[SizeRow]) -> list[Comparison]:
    ours = {(row.rule, row.voters): row for row in rows}
    larger = ours | {(row.rule, row.voters): row for row in checks}
    return [
        Comparison(name, ours[spec, voters], larger[spec, voters], *printed)
        for name, spec, figures in paper.TABLE
        for voters, printed in zip(paper.ELECTORATES, figures, strict=True)
    ]


def greedy_excesses(sweep: Sequence[SizeRow], voters: int) -> list[tuple[float, float, float]]:
    """For each p, the share by which the greedy mean exceeds the exact one, and its deviation.

    The two rules meet the same elections and rise together, so to treat them as independent errs on the
    side of too much sampling error.
    """
    found = {(row.rule, row.parameters["p"]): row for row in sweep if row.voters == voters}
    excesses = []
    for p in sorted({p for _, p in found}):
        exact, exact_std = mean_and_std(found[paper.EXACT_COVER, p].distribution)
        greedy, greedy_std = mean_and_std(found[paper.GREEDY_COVER, p].distribution)
        deviation = math.hypot(greedy_std, exact_std * greedy / exact) / exact  # of a ratio, to first order
        excesses.append((p, greedy / exact - 1, deviation))
    return excesses


def greedy_claim(sweep: Sequence[SizeRow], voters: int, limit: float) -> dict[str, Any]:
    """Whether the greedy mean stays within the paper's `limit` above the exact one, at every p."""
    excesses = greedy_excesses(sweep, voters)
    critical, samples = critical_value(len(excesses)), sweep[0].samples
    scale = critical * math.sqrt(1 / samples + 1 / paper.SAMPLES)
    p, excess, deviation = max(excesses, key=lambda entry: entry[1])
    return {
        "claim": "greedy-excess",
        "voters": voters,
        "paper": limit,
        "ours": rounded(excess),
        "p": p,
        # The bound can be false as printed, and yet be what the paper's own sample showed.
        "exceeded": any(each - limit > critical * spread / samples**0.5 for _, each, spread in excesses),
        "tolerance": rounded(scale * deviation + paper.ROUNDING),
        "differs": any(each - limit > scale * spread + paper.ROUNDING for _, each, spread in excesses),
    }


def unanimity_claim(row: SizeRow) -> dict[str, Any]:
    """Whether our count of elections with a unanimous winner fits the paper's, which is none."""
    seen = row.samples - row.distribution.get(0, 0)
    chance = 1 - (1 - row.parameters["p"] ** row.voters) ** row.candidates
    return {
        "claim": "unanimity-elects-nobody",
        "voters": row.voters,
        "paper": 0,
        "ours": seen,
        "samples": row.samples,
        "chance": rounded(chance),
        "chance_of_none": rounded((1 - chance) ** paper.SAMPLES),
        # If both sides draw from one model, this is how likely every such election is to fall to ours.
        "differs": (row.samples / (row.samples + paper.SAMPLES)) ** seen < FALSE_ALARM,
    }
