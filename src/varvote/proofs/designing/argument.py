"""Turns bans that no table avoids into steps that a person can follow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from varvote.core.bits import indices
from varvote.proofs.designing.tables import Ban, Entry, Key, size_of
from varvote.proofs.symbolic.elections import check_time

Options = Mapping[Key, tuple[int, ...]]
"""The committees that each election may still elect."""


class Exclusion(NamedTuple):
    """Whatever the given elections elect of their options, these committees complete one of the bans."""

    election: Key
    excluded: tuple[int, ...]
    left: tuple[int, ...]
    given: Options
    bans: tuple[Ban, ...]


class Cases(NamedTuple):
    """Each committee that an election may still elect, with the steps that refute it."""

    election: Key
    branches: dict[int, list[Exclusion | Cases]]


Steps = list[Exclusion | Cases]


def exclusions(steps: Steps) -> Iterator[Exclusion]:
    for step in steps:
        if isinstance(step, Exclusion):
            yield step
        else:
            for branch in step.branches.values():
                yield from exclusions(branch)


def elections_in(steps: Steps) -> list[Key]:
    return list(dict.fromkeys(key for step in exclusions(steps) for key in (*step.given, step.election)))


class _Refuter:
    def __init__(self, bans: Sequence[Ban]) -> None:
        self._holding: defaultdict[Entry, list[Ban]] = defaultdict(list)
        for ban in sorted(bans, key=lambda ban: len(ban.entries)):
            for entry in ban.entries:
                self._holding[entry].append(ban)

    def _against(self, entry: Entry, options: Options) -> list[Ban]:
        """Bans that exclude the entry: one alone, or one for each option of a single other election."""
        by_option: defaultdict[Key, dict[int, Ban]] = defaultdict(dict)
        for ban in self._holding[entry]:
            if all(committee in options[key] for key, committee in ban.entries):
                undecided = [(key, c) for key, c in ban.entries if key != entry[0] and len(options[key]) > 1]
                if not undecided:
                    return [ban]
                if len(undecided) == 1:
                    by_option[undecided[0][0]].setdefault(undecided[0][1], ban)
        return next(
            (list(found.values()) for key, found in by_option.items() if len(found) == len(options[key])), []
        )

    def _possible_steps(self, options: Options) -> Iterator[Exclusion]:
        for election, committees in options.items():
            groups: defaultdict[tuple[frozenset[Key], frozenset[str]], dict[int, list[Ban]]] = defaultdict(
                dict
            )
            for committee in committees:
                if bans := self._against((election, committee), options):
                    others = frozenset(key for ban in bans for key, _ in ban.entries if key != election)
                    groups[others, frozenset(ban.axiom.spec for ban in bans)][committee] = bans
            for (others, _), found in groups.items():
                left = tuple(committee for committee in committees if committee not in found)
                given = {key: options[key] for key in sorted(others)}
                used = tuple(ban for bans in found.values() for ban in bans)
                yield Exclusion(election, tuple(found), left, given, used)

    def refute(self, start: Options) -> Steps:
        options, steps = dict(start), Steps()
        while all(options.values()):
            check_time()
            step = min(
                self._possible_steps(options),
                key=lambda step: (bool(step.left), bool(step.given), len(step.left)),
                default=None,
            )
            if step is None:
                steps += self._split(options)
                break
            options[step.election] = step.left
            steps.append(step)
        return _needed(steps)

    def _split(self, options: Options) -> Steps:
        election = min((key for key in options if len(options[key]) > 1), key=lambda key: len(options[key]))
        branches = {}
        for committee in options[election]:
            branch = branches[committee] = self.refute({**options, election: (committee,)})
            if election not in _mentioned(branch):
                return branch
        return [Cases(election, branches)]


def _mentioned(steps: Steps) -> set[Key]:
    return {*elections_in(steps), *(step.election for step in steps)}


def _needed(steps: Steps) -> Steps:
    """The last step, and those that narrow an election on which a later one of these relies."""
    kept, relied_on = steps[-1:], _mentioned(steps[-1:])
    for step in reversed(steps[:-1]):
        if step.election in relied_on:
            kept.append(step)
            relied_on |= _mentioned([step])
    return kept[::-1]


def argue(bans: Sequence[Ban]) -> Steps:
    keys = sorted({key for ban in bans for key, _ in ban.entries}, key=size_of)
    in_order = {key: sorted(range(1 << key[0]), key=lambda c: (c.bit_count(), indices(c))) for key in keys}
    return _Refuter(bans).refute({key: tuple(committees) for key, committees in in_order.items()})
