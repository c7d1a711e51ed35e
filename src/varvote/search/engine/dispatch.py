"""Runs a wave of parts on the pool, and folds the results in an order that no timing can change."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from varvote.core.axiom import Axiom
from varvote.core.errors import VarvoteError
from varvote.search.elections.enumeration import shape_of
from varvote.search.engine.checkpoint import Checkpoint, part_key
from varvote.search.engine.parts import SOUNDNESS, Entry, Part, RuleResult, Tally, run_part
from varvote.search.engine.plan import Row
from varvote.workers.faults import Fault
from varvote.workers.fingerprint import fingerprint
from varvote.workers.pool import Pool
from varvote.workers.process import Limits

Wave = dict[Part, dict[int, list[int]]]
"""For each part, in order: the axioms to try for each rule."""


class Dispatcher:
    def __init__(self, pool: Pool, axioms: Sequence[Axiom], checkpoint: Checkpoint, limits: Limits) -> None:
        self.pool = pool
        self.axioms = dict(enumerate(axioms))
        self.checkpoint = checkpoint
        self.limits = limits
        self._run = secrets.token_hex(8)
        self._axiom_keys: dict[int, str | None] = {SOUNDNESS: "soundness"}

    def run(self, wave: Wave, rows: Sequence[Row], advance: Callable[[float], None]) -> None:
        parts = list(wave)
        results: list[dict[int, RuleResult]] = [self._restored(part, wave[part], rows) for part in parts]
        faulted_at: dict[int, int] = {}

        def missing(place: int) -> dict[int, list[int]]:
            # Parts after a rule's first fault are not folded, so there is no need to wait for more hangs.
            return {
                slot: indexes
                for slot, indexes in wave[parts[place]].items()
                if slot not in results[place] and faulted_at.get(slot, place) >= place
            }

        def jobs() -> Iterator[tuple[int, Callable[[], dict[int, RuleResult]]]]:
            for place, part in enumerate(parts):
                if wanted := missing(place):
                    entries = {
                        s: Entry(rows[s].rule, wanted[s], rows[s].reads_ballots, rows[s].neutral)
                        for s in wanted
                    }
                    needed = {
                        i: self.axioms[i] for indexes in wanted.values() for i in indexes if i != SOUNDNESS
                    }
                    yield place, partial(run_part, self._run, part, entries, needed)

        done, total, lost = 0, sum(part.stop - part.start for part in parts), 0
        while any(map(missing, range(len(parts)))):
            for place, answer in self.pool.run(jobs(), self.limits):
                if isinstance(answer, Fault):  # the process died; the other rules get the part again
                    lost += answer.slot < 0
                    if lost > 3:
                        raise VarvoteError(
                            f"A worker {answer.message} No rule was running, so check the axioms."
                        )
                    answer = {answer.slot: RuleResult(fault=answer)} if answer.slot >= 0 else {}
                results[place].update(answer)
                for slot in (slot for slot, result in answer.items() if result.fault):
                    faulted_at[slot] = min(place, faulted_at.get(slot, place))
                self._keep(parts[place], answer, rows)
                done += parts[place].stop - parts[place].start
                advance(min(1, done / total))
        self._fold(parts, results, rows)

    def _fold(self, parts: list[Part], results: list[dict[int, RuleResult]], rows: Sequence[Row]) -> None:
        ended: set[tuple[int, int | None]] = set()
        for part, by_slot in zip(parts, results, strict=True):
            for slot, result in by_slot.items():
                row = rows[slot]
                if (slot, None) in ended:
                    continue
                if result.fault is not None:
                    row.fault = smaller_fault(row.fault, result.fault)
                    ended.add((slot, None))
                    continue
                row.misjudged |= result.read_ballots and not row.reads_ballots
                for index, tally in result.tallies.items():
                    if (slot, index) not in ended:
                        row.cells[index].add(part, tally)
                    if tally.witness or tally.error:
                        ended.add((slot, index))

    def _axiom_key(self, index: int) -> str | None:
        if index not in self._axiom_keys:
            self._axiom_keys[index] = fingerprint(self.axioms[index])
        return self._axiom_keys[index]

    def _restored(
        self, part: Part, wanted: dict[int, list[int]], rows: Sequence[Row]
    ) -> dict[int, RuleResult]:
        restored = {}
        for slot, indexes in wanted.items():
            if (rule_key := rows[slot].key) is not None:
                key = part_key(part, rule_key)
                found = {index: self.checkpoint.get(key, self._axiom_key(index) or "") for index in indexes}
                tallies = {index: tally for index, tally in found.items() if tally is not None}
                if len(tallies) == len(indexes):
                    restored[slot] = RuleResult(tallies)
        return restored

    def _keep(self, part: Part, answer: dict[int, RuleResult], rows: Sequence[Row]) -> None:
        kept: dict[str, dict[str, Tally]] = {}
        for slot, result in answer.items():
            row = rows[slot]
            # A part that showed the rule to read ballots must show it again after a resume.
            if (
                row.key is not None
                and result.fault is None
                and (row.reads_ballots or not result.read_ballots)
            ):
                keyed = ((self._axiom_key(index), tally) for index, tally in result.tallies.items())
                kept[part_key(part, row.key)] = {
                    key: tally for key, tally in keyed if key and not tally.error
                }
        self.checkpoint.put(kept)


def smaller_fault(old: Fault | None, new: Fault) -> Fault:
    if old is None or old.election is None:
        return new
    return new if new.election and shape_of(new.election).rank <= shape_of(old.election).rank else old
