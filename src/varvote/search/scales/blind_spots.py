"""What the search did not see of a rule, and how many candidates it took to see the rest. Runs in a worker.

A number in the rule *binds* on an election if the rule's twin, with a much larger one in its place, decides
otherwise there. That finds a cap however it is written, as a slice or a `min` no less than as a branch.
"""

from __future__ import annotations

import dis
import linecache
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

from varvote.core.catalogue import is_shipped
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.outcome import Outcome
from varvote.core.rule import Rule
from varvote.core.scope import Aim
from varvote.search.elections.enumeration import Kind, elections_of, shape_of, shapes_of_size
from varvote.search.scales.hints import is_modest
from varvote.search.scales.metering import Line
from varvote.search.scales.own_code import OwnCode, nested_codes
from varvote.search.scales.unrun_lines import unrun_lines
from varvote.search.trials.memo import memoised
from varvote.search.trials.reducing import Draft, fewer_candidates, reduced
from varvote.workers.cost import lines_run
from varvote.workers.guard import Guard

_SMALL_SIZE = 7  # every election with m + n up to this is tried too, since the sweeps skip most of them
_SMALLEST_UNTESTED_CAP = 4
_MOST_TESTS = 200
_MOST_NUMBERS = 16
_MOST_ELECTIONS = 600
_MOST_LINES = 20


def blind_spots(
    rule: Rule, seen: Sequence[Election], first_ran: Mapping[Line, Election], costliest: int
) -> dict[str, Any]:
    """The evidence `beyond`, and `unseen` if there is anything to say. `seen` samples the elections tried."""
    own, ask = OwnCode(rule), memoised(Guard(rule))
    distinct = sorted(dict.fromkeys(seen), key=shape_of)
    thinned = distinct[:: -1 - len(distinct) // _MOST_ELECTIONS]  # from the end, to keep the largest
    outcomes: dict[Election, Outcome] = {}
    for election in sorted([*_small_elections(), *thinned], key=shape_of):
        with suppress(LimitReached):
            outcomes[election] = ask(election)
    if not distinct or not outcomes:
        return {}
    unseen = _always(outcomes)
    needs: list[dict[str, Any]] = [{"candidates": 1}]
    for number in _whole_numbers(own):
        binds = partial(_binds, ask, _with_larger(rule, number), own.files, costliest)
        if (first := next(filter(binds, outcomes), None)) is not None:
            # A number that binds among fewer candidates than itself is one of voters or votes.
            if (fewest := _fewest_candidates(first, binds)) >= number:
                needs.append({"candidates": min(fewest, number + 1), "number": number})
        elif number in own.unchangeable:  # it cannot be tested, so it may be a cap
            if number >= _SMALLEST_UNTESTED_CAP:
                needs.append({"candidates": number + 1, "number": number})
        elif _could_be_a_cap(number, outcomes):
            unseen.setdefault("numbers", []).append({"number": number, **_where(own, number)})
            needs.append({"candidates": number + 1, "number": number})
    if not is_shipped(rule):  # whose branches are not the user's concern, and may only choose a method
        ran = _fewest_for_each_line(rule, own, first_ran, costliest)
        needs += [{"candidates": fewest, **_line_json(line)} for line, fewest in sorted(ran.items())]
        if lines := unrun_lines(own.codes, ran, rule.arguments):
            unseen["lines"] = [_line_json(line) for line in lines[:_MOST_LINES]]
    evidence = {"beyond": max(needs, key=lambda need: need["candidates"])}
    if unseen:
        most = {"candidates": distinct[-1].n_candidates, "voters": max(e.n_voters for e in distinct)}
        evidence["unseen"] = most | unseen
    return evidence


def _small_elections() -> Iterator[Election]:
    for size in range(2, _SMALL_SIZE + 1):
        for shape in shapes_of_size(size):
            yield from elections_of(Kind.CLASSES, shape)


def _always(outcomes: Mapping[Election, Outcome]) -> dict[str, Any]:
    if all(outcome.least_size == election.n_candidates for election, outcome in outcomes.items()):
        return {"always": "everyone"}
    return {} if any(outcome.ever for outcome in outcomes.values()) else {"always": "nobody"}


def _whole_numbers(own: OwnCode) -> list[int]:
    wholes = [int(number) for number in own.numbers if is_modest(number) and 2 <= number == int(number)]
    return sorted(wholes[:_MOST_NUMBERS])


def _with_larger(rule: Rule, number: int) -> Rule:
    return OwnCode(rule, lambda other: other * 8 + 1 if other == number else other).twin


def _binds(
    ask: Callable[[Election], Outcome], twin: Rule, files: frozenset[str], costliest: int, election: Election
) -> bool:
    agreed: list[bool] = []
    try:
        lines_run(lambda: agreed.append(ask(election) == twin(election)), 2 * costliest, files)
    except LimitReached:
        return False
    except Exception:  # the twin cannot even run with the other number, so the number matters
        return True
    return agreed != [True]


def _could_be_a_cap(number: int, outcomes: Mapping[Election, Outcome]) -> bool:
    """Smaller numbers were exceeded and did nothing, as in `round(x, 9)`. A power of ten may be a unit."""
    if str(number).rstrip("0") == "1":
        return number >= max(election.n_candidates for election in outcomes)
    return number >= max(outcome.greatest_size for outcome in outcomes.values())


def _fewest_candidates(election: Election, shows: Callable[[Election], bool]) -> int:
    tests = count()

    def test(draft: Draft) -> Draft | None:
        return draft if shows(draft.election()) else None

    return reduced(Draft.of(election, Aim()), test, [fewer_candidates], lambda: next(tests) > _MOST_TESTS).m


def _fewest_for_each_line(
    rule: Rule, own: OwnCode, first_ran: Mapping[Line, Election], costliest: int
) -> dict[Line, int]:
    """For each line that ran, the fewest candidates with which it was seen to."""
    guard = Guard(rule)
    fewest = {line: election.n_candidates for line, election in first_ran.items()}

    def runs(line: Line | None, election: Election) -> bool:
        seen: set[Line] = set()
        for cached in own.caches:
            cached.cache_clear()
        with suppress(LimitReached):
            lines_run(partial(guard, election), costliest, own.files, seen)
        for ran in seen:
            fewest[ran] = min(fewest.get(ran, election.n_candidates), election.n_candidates)
        return line in seen

    for election in _small_elections():
        runs(None, election)
    for line, election in sorted(first_ran.items(), key=lambda entry: entry[0]):
        if fewest[line] == election.n_candidates:
            _fewest_candidates(election, partial(runs, line))
    return fewest


def _line_json(line: Line) -> dict[str, Any]:
    return {"file": line[0], "line": line[1], "source": linecache.getline(*line).strip()}


def _where(own: OwnCode, number: int) -> dict[str, Any]:
    """The name that holds the number, or else the line on which it is written."""
    if name := own.numbers[number]:
        return {"name": name}
    for code in (inner for outer in own.codes for inner in nested_codes(outer)):
        for instruction in dis.get_instructions(code):
            line = instruction.positions and instruction.positions.lineno
            if "CONST" in instruction.opname and instruction.argval == number and line:
                return _line_json((code.co_filename, line))
    return {}
