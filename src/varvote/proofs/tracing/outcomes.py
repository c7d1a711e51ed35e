"""The election that a traced rule is given, and the winners that it returns."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import partial
from itertools import combinations
from typing import Any

from varvote.proofs.symbolic.elections import Candidates, subsets
from varvote.proofs.symbolic.formulas import FALSE, TRUE, Formula, all_of, any_of
from varvote.proofs.tracing import amounts
from varvote.proofs.tracing.amounts import Amount, is_number, is_whole
from varvote.proofs.tracing.cells import OUTSIDE
from varvote.proofs.tracing.comparing import holds_where, is_dict, is_set, less
from varvote.proofs.tracing.containers import ListValue, Stream, Table, View
from varvote.proofs.tracing.loops import Item, collected, from_items, items_of, spelled_out
from varvote.proofs.tracing.operators import new_set
from varvote.proofs.tracing.paths import NOTHING, Path
from varvote.proofs.tracing.refusals import Refusal, RuleFails, unsupported

Wins = Mapping[Candidates, Formula]
_MOST_STEPS = 12


class ElectionValue:
    """The election, of which only the counts can be read."""

    def __init__(self, path: Path) -> None:
        self._path, self._election = path, path.search.election
        self._made: dict[str, Any] = {
            "n_candidates": self._election.n_candidates,
            "n_voters": Amount(self._election.n_voters),
            "scores": tuple(map(Amount, self._election.scores)),
        }

    def attribute(self, name: str) -> Any:
        if name in ("names", "label"):
            raise Refusal(
                "reads the candidates' names, which could be any text",
                "Refer to candidates by their numbers, from range(election.n_candidates).",
            )
        if name not in self._made and name in ("tally", "ballots"):
            self._path.search.reads_ballots = True
            made = self._made[name] = self._tally() if name == "tally" else self._ballots()
            made.is_ordered = False
            for part in (made, *made.slots):
                part.born, part.guard = OUTSIDE, TRUE
        if name not in self._made:
            raise unsupported(f"election.{name}", "Read scores, n_voters, n_candidates, tally or ballots.")
        return self._made[name]

    def _tally(self) -> Table:
        tally = Table(self._path, "tally")
        for ballot, count in self._election.tally.items():
            slot = tally.slot(self._path, ballot)
            slot.value, slot.present = Amount(count), count >= 1
        return tally

    def _ballots(self) -> ListValue:
        self._path.search.repeats_per_voter = True
        items = [Item(count >= 1, ballot, count) for ballot, count in self._election.tally.items()]
        ballots = from_items(self._path, items)
        ballots.kind = "ballots"
        return ballots


def outcome_value(path: Path, wins: Wins) -> ListValue:
    """An `Outcome`: every committee in the real one's order, each there under the condition that it wins."""
    outcome = from_items(path, [Item(wins[committee], committee) for committee in subsets(path.search.m)])
    outcome.kind = "outcome"
    return outcome


def is_outcome(value: Any) -> bool:
    return type(value) is ListValue and value.kind == "outcome"


def _is_collection(value: Any) -> bool:
    return type(value) in (tuple, range, ListValue, View, Stream) or is_set(value)


def _members(path: Path, items: list[Item], repeats_allowed: bool) -> list[Formula]:
    """For each candidate, the condition under which one of these items names them."""
    naming: list[list[Formula]] = [[] for _ in range(path.search.m)]
    for item in items:
        if not is_whole(item.value):
            path.when(item.present, partial(_refuse_member, item.value))
            continue
        named = [amounts.compare(path, operator.eq, item.value, c) for c in range(path.search.m)]
        path.require(~item.present | any_of(named), "it elects an unknown candidate")
        if not repeats_allowed:
            path.require(~item.present | (item.times <= 1), "it lists a candidate twice")
        for conditions, is_named in zip(naming, named, strict=True):
            conditions.append(item.present & is_named)
    if not repeats_allowed:
        twice = any_of(one & other for conditions in naming for one, other in combinations(conditions, 2))
        path.require(~twice, "it lists a candidate twice")
    return list(map(any_of, naming))


def _refuse_member(value: Any) -> None:
    if type(value) is str:
        raise Refusal("returns candidates by name", "Return their numbers.")
    raise RuleFails("it elects something that is no candidate")


def _exactly(members: list[Formula], committee: Candidates) -> Formula:
    return all_of(member if c in committee else ~member for c, member in enumerate(members))


def _one_of(path: Path, committees: list[Item], repeats_allowed: bool) -> Wins:
    listed = []
    for item in committees:

        def members(committee: Any = item.value) -> list[Formula]:
            return _members(path, items_of(path, committee).items, repeats_allowed)

        if (found := path.when(item.present, members)) is not NOTHING:
            listed.append((item.present, found))
    return {
        committee: any_of(present & _exactly(found, committee) for present, found in listed)
        for committee in subsets(path.search.m)
    }


def outcome_of(path: Path, committees: Any, /) -> ListValue:
    """`Outcome(committees)`."""
    return outcome_value(path, _one_of(path, items_of(path, committees).items, repeats_allowed=True))


def choosing(path: Path, /, fixed: Any, optional: Any, take: Any = None) -> ListValue:
    """`Outcome.choosing`."""
    must = _members(path, items_of(path, fixed).items, repeats_allowed=True)
    may = _members(path, items_of(path, optional).items, repeats_allowed=True)
    if take is not None and not is_whole(take):
        raise RuleFails("take must be a whole number")
    wins = {}
    for committee in subsets(path.search.m):
        wins[committee] = all_of(must[c] | may[c] if c in committee else ~must[c] for c in range(len(must)))
        if take is not None:
            size = take
            for member in must:
                size = amounts.add(size, member)
            wins[committee] &= amounts.compare(path, operator.eq, size, len(committee))
    return outcome_value(path, wins)


def top(path: Path, /, scores: Any, sizes: Any) -> ListValue:
    """`Outcome.top`."""
    wanted = items_of(path, sizes).items
    values = spelled_out(path, scores)
    if len(values) != path.search.m or not all(is_number(value) or type(value) is tuple for value in values):
        raise unsupported("Outcome.top on something other than one number for each candidate")
    for item in wanted:
        is_size = less(path, -1, item.value) if is_whole(item.value) else FALSE
        path.require(~item.present | is_size, "a size must be a whole number, 0 or more")
    everyone = range(len(values))
    is_equal = partial(amounts.compare, path, operator.eq)
    has_size = [
        any_of(holds_where(path, one.present, partial(is_equal, one.value, size)) for one in wanted)
        for size in range(len(values) + 1)
    ]
    reaches = [[~less(path, values[a], values[b]) if a != b else TRUE for b in everyone] for a in everyone]
    return outcome_value(
        path,
        {
            committee: has_size[len(committee)]
            & all_of(reaches[a][b] for a in committee for b in everyone if b not in committee)
            for committee in subsets(len(values))
        },
    )


def followed_ties(
    path: Path,
    /,
    choices: Any,
    *,
    start: Any = frozenset(),
    take: Any = None,
    elected: Any = None,
    clones: Any = (),
) -> ListValue:
    """`solvers.follow_ties`. Each run is followed under the condition that its choices are among the best."""
    if type(clones) is not tuple or clones:
        raise unsupported("follow_ties with clones", "Leave that option out.")
    before, ends = path.guard, []

    def follow(state: Any, depth: int) -> None:
        if depth > _MOST_STEPS or type(state) is Stream:
            raise unsupported("follow_ties with such long runs")
        offers = _best_offers(path, choices(state))
        for offer in offers:
            path.when(offer.present, partial(step, state, offer.value, depth))
        path.when(~any_of(offer.present for offer in offers), partial(finish, state))

    def step(state: Any, choice: Any, depth: int) -> None:
        if take is None:
            follow(new_set(path, "frozenset", (*spelled_out(path, state), choice)), depth + 1)
        else:
            follow(take(state, choice), depth + 1)

    def finish(state: Any) -> None:
        ends.append(
            Item(path.relative(before), collected(path, state if elected is None else elected(state)))
        )

    def purely(function: Any, *arguments: Any) -> Any:
        # The real one meets the states in another order, and equal ones only once.
        with path.without_effects():
            return function(*arguments)

    choices, take, elected = (function and partial(purely, function) for function in (choices, take, elected))
    follow(start, 0)
    return outcome_value(path, _one_of(path, ends, repeats_allowed=False))


def _best_offers(path: Path, offered: Any) -> list[Item]:
    if offered is None:
        return []
    if not is_dict(offered):
        return items_of(path, offered).items
    offers = items_of(path, View(offered, "items")).items
    for offer in offers:
        merits = offer.value[1] if type(offer.value[1]) is tuple else (offer.value[1],)
        if any(amounts.amount(merit).kind == amounts.FLOAT for merit in merits):
            raise RuleFails("a merit is a float")
    best = []
    for offer in offers:
        choice, merit = offer.value
        is_beaten = any_of(rival.present & less(path, merit, rival.value[1]) for rival in offers)
        best.append(Item(offer.present & ~is_beaten, choice))
    return best


def read_answer(path: Path, answer: Any) -> Wins:
    """What `core.answers.as_outcome` makes of a rule's answer."""
    if is_outcome(answer):
        wins = {slot.value: slot.present for slot in answer.slots}
        path.require(any_of(wins.values()), "it returns an Outcome with no committee")
        return wins
    if not _is_collection(answer):
        raise RuleFails("it returns no committee")
    items = items_of(path, answer).items
    nested = [item for item in items if _is_collection(item.value)]
    flat = [item for item in items if not _is_collection(item.value)]
    is_nested = any_of(item.present for item in nested)
    path.require(~(is_nested & any_of(item.present for item in flat)), "it mixes candidates and committees")
    # No two members of a set are equal.
    members = _members(path, flat, repeats_allowed=is_set(answer))
    tied = _one_of(path, nested, repeats_allowed=False)
    return {committee: wins | (~is_nested & _exactly(members, committee)) for committee, wins in tied.items()}
