"""The parts of a study: who is measured, on which elections, and what is asked.

`planning` makes the settings, a `StudyQuestion` does the counting, and `running` joins the two.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, Literal, NamedTuple, Protocol, Self, TypeVar

from varvote.core.axiom import Axiom
from varvote.core.rule import Rule
from varvote.experiments.results import AnyRow
from varvote.experiments.sources import Source
from varvote.workers.faults import Fault


class Entrant(NamedTuple):
    """What gets one row in each setting: a rule or, for rates, a rule with an axiom."""

    rule: Rule
    series: str
    """The rule's spec without the parameters that are swept."""
    parameters: dict[str, Any]
    """The values of those that are swept."""
    axiom: Axiom | None = None
    axiom_series: str = ""
    most_samples: int | None = None
    """Set for an entrant that is too slow to meet all of the study's elections. It meets the first ones."""

    def meets(self, election_number: int) -> bool:
        return self.most_samples is None or election_number < self.most_samples


class Setting(NamedTuple):
    """One kind of random election, and all who meet it."""

    source: Source
    culture: str
    """The culture's spec, with every parameter."""
    parameters: dict[str, Any]
    entrants: Sequence[Entrant]

    def row_fields(self, entrant: Entrant) -> dict[str, Any]:
        """The fields of a `StudyRow`."""
        return {
            "rule": entrant.rule.spec,
            "series": entrant.series,
            "voters": self.source.voters,
            "candidates": self.source.candidates,
            "culture": self.culture,
            "parameters": {**self.parameters, **entrant.parameters},
        }


class Failure(NamedTuple):
    """Why an entrant gets no figures. The elections before it are no fair sample, so they are dropped."""

    culprit: Literal["rule", "batch form", "axiom", "limit", "slow"]
    """Whose code went wrong. Or else a limit was reached, or the time kept running out."""
    fault: Fault | None = None
    is_earlier: bool = False
    """The fault is a hang in an earlier setting, after which the culprit was left out."""


class Counts(Protocol):
    """What one entrant met on a stretch of elections. Stretches may be added in any order."""

    def add(self, other: Self) -> None: ...

    @property
    def too_slow(self) -> bool:
        """Whether the time has run out so often that going on would only make the user wait."""


AnyCounts = TypeVar("AnyCounts", bound=Counts)


class StudyQuestion(ABC, Generic[AnyCounts, AnyRow]):
    """What a study asks of each entrant. It travels to the workers with each job."""

    seconds: float | None
    """For one entrant on one election."""

    def is_batched(self, entrant: Entrant) -> bool:
        """Whether the entrant takes thousands of elections at once. The two kinds never share a job."""
        return False

    @abstractmethod
    def elections_in_a_job(self, entrants: Sequence[Entrant], source: Source, samples: int) -> int:
        """Enough to repay the job's overhead, and few enough to share the work out evenly."""

    @abstractmethod
    def count(
        self, entrants: Sequence[Entrant], source: Source, numbers: range
    ) -> Sequence[AnyCounts | Failure]:
        """Runs in a worker: for each entrant, what it met on the elections with these numbers.

        An entrant's guard has the entrant's place in this list as its slot, so that a crash names it.
        """

    @abstractmethod
    def row(self, setting: Setting, entrant: Entrant, counts: AnyCounts | None, error: str | None) -> AnyRow:
        """`counts` is None exactly if there is an `error`."""
