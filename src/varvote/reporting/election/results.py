"""Everything that is known about one election's winners, with equal outcomes grouped."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from varvote.core.election import Election, default_name
from varvote.core.outcome import Status
from varvote.core.rule import Rule
from varvote.explaining.api import FEW_RULES, Explanation
from varvote.explaining.chances import Chances
from varvote.search.winners import Winners


@dataclass
class Group:
    """The rules that give one outcome."""

    winners: Winners
    rules: list[Rule]
    letter: str = ""

    @property
    def sizes(self) -> tuple[int, int]:
        """The least and the greatest size of a winning committee, as far as they are known."""
        if (whole := self.winners.whole) is not None:
            return whole.least_size, whole.greatest_size
        sizes = list(map(len, self.winners.committees))
        return min(sizes), max(sizes)

    @cached_property
    def ever(self) -> frozenset[int]:
        """The members of any committee that is known."""
        whole = self.winners.whole
        return frozenset().union(*self.winners.committees) if whole is None else whole.ever

    @property
    def only_committee(self) -> frozenset[int] | None:
        """The winners, if they are proved and nothing ties with them."""
        return self.winners.committees[0] if self.winners.ties == 1 else None

    def status(self, candidate: int) -> Status | None:
        """None where the ties are not all known."""
        return None if self.winners.whole is None else self.winners.whole.status(candidate)


@dataclass(frozen=True)
class Results:
    election: Election
    rules: Sequence[Rule]
    winners: Sequence[Winners]
    """One for each rule."""
    explanations: Mapping[str, Explanation] = field(default_factory=dict)
    """By the rule's spec. Empty unless they were asked for."""
    commands: Mapping[str, str] = field(default_factory=dict)
    """By the rule's spec, the command that runs it alone."""

    @property
    def few_rules(self) -> bool:
        """Whether there is room to spell out everything about each rule."""
        return len(self.rules) <= FEW_RULES

    @cached_property
    def ranking(self) -> list[int]:
        """The candidates by falling score."""
        scores = self.election.scores
        return sorted(range(len(scores)), key=lambda c: -scores[c])

    @cached_property
    def rank(self) -> dict[int, int]:
        """Each candidate's row in the ranking, from 1."""
        return {candidate: row for row, candidate in enumerate(self.ranking, 1)}

    def ranked(self, candidates: Iterable[int]) -> list[int]:
        return sorted(candidates, key=self.rank.__getitem__)

    def names(self, candidates: Iterable[int]) -> list[str]:
        """By falling score."""
        return [self.election.label(candidate) for candidate in self.ranked(candidates)]

    def is_top(self, committee: frozenset[int]) -> bool:
        """Whether everyone in it has more approvals than everyone outside it."""
        scores, size = self.election.scores, len(committee)
        if committee != frozenset(self.ranking[:size]):
            return False
        return size in (0, len(scores)) or scores[self.ranking[size - 1]] > scores[self.ranking[size]]

    @cached_property
    def groups(self) -> list[Group]:
        """Among many rules, the smallest outcomes come first. Outcomes not wholly known are never joined."""
        groups: list[Group] = []
        for rule, winners in zip(self.rules, self.winners, strict=True):
            if not winners.committees:
                continue
            equal = [group for group in groups if group.winners.whole == winners.whole]
            if winners.whole is not None and equal:
                equal[0].rules.append(rule)
            else:
                groups.append(Group(winners, [rule]))
        if not self.few_rules:
            groups.sort(key=lambda group: (group.sizes, sorted(map(self.rank.__getitem__, group.ever))))
        for place, group in enumerate(groups):
            group.letter = default_name(place).upper()
        return groups

    @property
    def only_chances(self) -> Chances | None:
        """One rule's chances fit beside the scores. Those of several stay in their sentences."""
        only = self.explanations.get(self.rules[0].spec) if len(self.rules) == 1 else None
        return only.chances if only else None

    @property
    def proved(self) -> list[Rule]:
        """The rules whose winners are known for sure."""
        return [rule for rule, winners in zip(self.rules, self.winners, strict=True) if winners.optimal]

    @property
    def skipped(self) -> list[Rule]:
        return [rule for rule, winners in zip(self.rules, self.winners, strict=True) if winners.skipped]

    @property
    def failed(self) -> list[tuple[Rule, str]]:
        """Each rule that gave no result, with why."""
        pairs = zip(self.rules, self.winners, strict=True)
        return [(rule, winners.error) for rule, winners in pairs if winners.error]
