"""The one memo: asks a rule only once for elections that it cannot tell apart.

A `Kind` says which elections count as the same. Two kinds assume nothing: `LABELLED`, and `SCORES`, under
which an answer is kept only if the rule gave it without a look at the ballots. The others assume that the
rule is anonymous, neutral or both. The rule is then asked about one fixed representative, so that an answer
never depends on what was asked before. Whoever uses them must confirm a violation with the rule itself.

A memo can ask several rules *in step*. An axiom is a function of the outcomes that it is given, so rules that
give it the same outcomes get the same findings, and on small elections most rules do. The axiom is therefore
run for one rule, the leader, while the memo strikes out each other rule whose outcome differs. Those that
remain have had their trial for nothing, and none was asked anything that it would not have been asked alone.

Rules are numbered, and a set of rules is a bit mask.
"""

from __future__ import annotations

import gc
import hashlib
import marshal
import sys
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from varvote.core.axiom import RuleFunction
from varvote.core.bits import indices
from varvote.core.election import Election
from varvote.core.errors import LimitReached
from varvote.core.internal import given_names, known_scores, listed_masks, run_counts, run_masks
from varvote.core.outcome import Outcome, forget_shared
from varvote.search.elections.enumeration import SCORE_KINDS, Kind
from varvote.search.elections.representatives import Order, representative, representative_key, sorted_key
from varvote.workers.guard import Guard

_FEW_VOTERS = 200  # a larger election is asked about as it is
_MOST_RUNS_IN_A_KEY = 64
_KEPT_TIES = 64  # a longer list, or a solver's state, takes more memory than it saves time
_MOST_OBJECTS = 2_500_000  # about 250 MB
_MOST_IN_A_PLAIN_MEMO, _RECENT_IN_A_PLAIN_MEMO = 100_000, 64


class _Answers:
    """What the rules give on one election."""

    __slots__ = ("groups", "key", "known")

    def __init__(self, key: Any) -> None:
        self.key = key
        """None if the election is asked about as it is, and not through a representative."""
        self.known = 0
        self.groups: list[tuple[int, Outcome]] = []
        """Each outcome with the rules that give it."""

    def add(self, rule: int, outcome: Outcome) -> None:
        self.known |= rule
        for place, (rules, given) in enumerate(self.groups):
            if given is outcome:  # small outcomes that are equal are one object
                self.groups[place] = rules | rule, given
                return
        self.groups.append((rule, outcome))

    def drop(self, outcome: Outcome) -> None:
        self.groups = [group for group in self.groups if group[1] is not outcome]
        self.known = sum(rules for rules, _ in self.groups)


class _Renaming(dict[int, Outcome]):
    """Outcomes on a representative, by id, as they are on the elections that one order leads back to."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self._originals: list[Outcome] = []  # so that their ids cannot pass to others

    def of(self, outcome: Outcome) -> Outcome:
        renamed = outcome.renamed(self.order)
        if not _is_bulky(outcome):
            self._originals.append(outcome)
            self[id(outcome)] = renamed
        return renamed


_Place = tuple[_Answers, _Renaming | None]


def _is_bulky(outcome: Outcome) -> bool:
    return type(outcome) is not Outcome or len(listed_masks(outcome)) > _KEPT_TIES


class Memory:
    """Owns remembered outcomes. No result depends on what it holds, so it may be emptied between jobs."""

    def __init__(self) -> None:
        self._places: defaultdict[Kind, dict[Any, _Place]] = defaultdict(dict)
        self._representatives: defaultdict[Kind, dict[Any, _Answers]] = defaultdict(dict)
        self._renamings: dict[Order, _Renaming] = {}
        self._baseline: int | None = None

    def __len__(self) -> int:
        return sum(map(len, self._places.values()))

    def place_of(self, kind: Kind, election: Election) -> _Place:
        """Where the answers for the election are, and how to rename them for it."""
        key: Any
        names, masks = given_names(election), run_masks(election)
        is_small = election.n_voters <= _FEW_VOTERS and not names
        if kind in SCORE_KINDS:
            key = election.n_voters, known_scores(election) or election.scores, names
        elif kind is Kind.LABELLED or not is_small:
            key = _exact_key(election)
        elif election.n_voters == len(masks):  # the usual case of `sorted_key`, without its two calls
            key = election.n_candidates, *sorted(masks)
        else:
            key = sorted_key(election)
        places = self._places[kind]
        place = places.get(key)
        if place is None:
            is_reduced = is_small and kind not in (Kind.LABELLED, Kind.SCORES)
            place = places[key] = self._reduced(kind, election) if is_reduced else (_Answers(None), None)
        return place

    def _reduced(self, kind: Kind, election: Election) -> _Place:
        key, order = representative_key(kind, election)
        representatives = self._representatives[kind]
        answers = representatives.get(key)
        if answers is None:
            answers = representatives[key] = _Answers(key)
        if order is not None and order not in self._renamings:
            self._renamings[order] = _Renaming(order)
        return answers, None if order is None else self._renamings[order]

    def clear(self) -> None:
        for table in (self._places, self._representatives, self._renamings):
            table.clear()

    def trim(self) -> None:
        """Forget everything once it takes a few hundred megabytes."""
        if self._baseline is not None and sys.getallocatedblocks() - self._baseline > _MOST_OBJECTS:
            self.clear()
            forget_shared()
            gc.collect()
            self._baseline = None
        if self._baseline is None:
            self._baseline = sys.getallocatedblocks()


@lru_cache(maxsize=1)
def memory_of(run: str) -> Memory:
    """The memory that this process keeps for a run, until a job of another run arrives."""
    return Memory()


def _exact_key(election: Election) -> object:
    key = election.n_candidates, run_masks(election), run_counts(election), given_names(election)
    if len(run_masks(election)) <= _MOST_RUNS_IN_A_KEY:
        return key
    # A digest, so that remembering an outcome does not keep a large election alive.
    return hashlib.blake2b(marshal.dumps(key, 2), digest_size=20).digest()


class Memo:
    """Guarded rules, by their numbers, behind remembered answers. `ask` is the rule that an axiom gets."""

    def __init__(self, guards: Mapping[int, Guard], kind: Kind, memory: Memory) -> None:
        self.kind = kind
        self.in_step = self._leader = 0
        """The rules that have given the leader's outcomes since `follow`."""
        self._guards = guards
        self._memory = memory
        self._by_scores = kind in SCORE_KINDS
        # Axioms share their changed elections, so most are found again by id. Each entry holds its election.
        self._recent: dict[int, tuple[_Answers, _Renaming | None, Election]] = {}
        self._bulky: list[tuple[_Answers, Outcome]] = []

    def follow(self, rules: int) -> None:
        """Start a trial for these rules. The one with the lowest number leads."""
        self.in_step = rules
        self._leader = rules & -rules

    def ask(self, election: Election) -> Outcome:
        recent = self._recent.get(id(election))
        if recent is None:
            if not isinstance(election, Election):  # the rule itself has the words for this mistake
                return self._guards[self._leader.bit_length() - 1].rule(election)
            recent = self._recent[id(election)] = (*self._memory.place_of(self.kind, election), election)
        answers, renaming, _ = recent
        if self.in_step & answers.known != self.in_step:
            unkept = self._ask_the_rules(election, answers)
            if unkept is not None:
                return unkept if renaming is None else renaming.of(unkept)
        leader = self._leader
        for rules, outcome in answers.groups:  # noqa: B007  the leader's outcome is used below
            if rules & leader:
                break
        self.in_step &= rules
        if renaming is None:
            return outcome
        renamed = renaming.get(id(outcome))
        return renaming.of(outcome) if renamed is None else renamed

    def _ask_the_rules(self, election: Election, answers: _Answers) -> Outcome | None:
        """Fills in the rules in step. Returns the leader's outcome if that must not be kept."""
        asked = election if answers.key is None else representative(self.kind, answers.key)
        for number in indices(self.in_step & ~answers.known):
            rule, guard = 1 << number, self._guards[number]
            try:
                outcome = guard(asked)
            except LimitReached:
                if rule == self._leader:
                    self.in_step = rule
                    raise
                self.in_step ^= rule  # it meets the limit again when its turn to lead comes
                continue
            if self._by_scores and guard.read_ballots:
                if rule == self._leader:
                    self.in_step = rule
                    return outcome
                self.in_step ^= rule
                continue
            answers.add(rule, outcome)
            if _is_bulky(outcome):
                self._bulky.append((answers, outcome))
        return None

    def move_on(self, keep_bulky: bool = False) -> None:
        """Let go of the recent elections, and of the outcomes that are too large to keep for long."""
        self._recent.clear()
        for answers, outcome in () if keep_bulky else self._bulky:
            answers.drop(outcome)
        self._bulky.clear()


def memoised(guard: Guard) -> RuleFunction:
    """One rule behind a memo that assumes nothing, for elections of any size. It lasts as long as the result.

    While the rule has not looked at a ballot, its answer is the answer for those scores.
    """
    memory = Memory()
    by_scores, by_ballots = (Memo({0: guard}, kind, memory) for kind in (Kind.SCORES, Kind.LABELLED))
    by_scores.follow(1)
    by_ballots.follow(1)
    calls = 0

    def outcome_of(election: Election) -> Outcome:
        nonlocal calls
        memo = by_ballots if guard.read_ballots else by_scores
        calls += 1
        if calls % _RECENT_IN_A_PLAIN_MEMO == 0:  # the elections may be large, so few are held
            memo.move_on(keep_bulky=True)
            if len(memory) > _MOST_IN_A_PLAIN_MEMO:
                memory.clear()
        return memo.ask(election)

    return outcome_of
