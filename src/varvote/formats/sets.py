"""Ballots that are already collections of indices or names, from Python, JSON or YAML."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from varvote.core.election import is_whole
from varvote.core.errors import InputError, unknown
from varvote.core.text import counted
from varvote.formats.limits import check_shape
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, Weight, read_weight
from varvote.formats.words import listed, quoted


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def read_weights(given: Any, ballots: int, key: str) -> list[Weight] | None:
    if given is None:
        return None
    if not isinstance(given, list) or len(given) != ballots:
        raise InputError(
            f"{key!r} must list one number for each of the {counted(ballots, 'ballot')}. Correct it."
        )
    return [read_weight(weight, f"Ballot {at}") for at, weight in enumerate(given, 1)]


def refuse_orders(ballots: Sequence[Sequence[object]], options: Options) -> None:
    """Ballots that all list every candidate, in different orders, are rankings."""
    if options.top is None and len(set(map(tuple, ballots))) > 1 and len(set(map(frozenset, ballots))) == 1:
        raise InputError(
            "Every ballot lists every candidate, in its own order, so these are rankings, not approvals. "
            "To approve each voter's first K places, add --top K."
        )


def read_sets(
    layout: str,
    ballots: Sequence[Any],
    candidates: Any,
    weights: list[Weight] | None,
    options: Options,
    account: Account,
) -> Reading:
    """`candidates` is their number, their names, or None to take them from the ballots."""
    rows = []
    for at, ballot in enumerate(ballots, 1):
        if not is_collection(ballot):
            raise InputError(f"Ballot {at} is {quoted(ballot)}. Write a list of candidates, such as [0, 2].")
        row = list(ballot)
        for place, entry in enumerate(row):
            if type(entry) is int or isinstance(entry, str):
                continue
            if isinstance(entry, float) and entry.is_integer():  # as R and numpy write indices
                row[place] = int(entry)
            elif not is_whole(entry):
                raise InputError(
                    f"Ballot {at}: {quoted(entry)} is no candidate. Use an index from 0, or a name."
                )
        if isinstance(ballot, set | frozenset):
            if options.top is not None:
                raise InputError(f"Ballot {at} is a set, which has no order. Leave --top out.")
            row.sort(key=lambda entry: (isinstance(entry, str), entry))
        rows.append(row)
    if layout != "abcvoting":
        refuse_orders(rows[:300], options)
    entries = list(dict.fromkeys(entry for row in rows for entry in row))
    names, index = _index(entries, candidates, layout, account)
    m = names if isinstance(names, int) else len(names)
    check_shape(len(rows), m)
    bits: dict[Any, int] = {}
    for entry in entries:
        try:
            bits[entry] = 1 << _position(entry, index, m)
        except InputError as error:
            at = next(at for at, row in enumerate(rows, 1) if entry in row)
            raise InputError(f"Ballot {at}: {error}") from None
    masks, repeats = [], []
    for at, row in enumerate(rows, 1):
        chosen = row[: options.top]
        mask = sum(map(bits.__getitem__, chosen))
        if mask.bit_count() < len(chosen):
            mask = sum({bits[entry] for entry in chosen})
            repeats.append(at)
        masks.append(mask)
    if repeats:
        account.notices.append(f"A candidate listed twice counts once, in ballot {listed(repeats)}.")
    return account.finish(layout, names, masks, weights)


def _index(
    entries: list[Any], candidates: Any, layout: str, account: Account
) -> tuple[list[str] | int, dict[Any, int]]:
    """The candidates, and the position of each one's name; -1 for a name that several have."""
    if candidates is None:
        if any(isinstance(entry, str) for entry in entries):
            if not all(isinstance(entry, str) for entry in entries):
                raise InputError("The ballots mix names and numbers. Use one kind, or list the candidates.")
            candidates = entries
        else:
            # A negative index is refused later, by its ballot's number.
            candidates = max(0, *map(int, entries)) + 1 if entries else 0
            if layout != "abcvoting":
                fix = "pass candidates=" if layout == "sets" else "add the key 'candidates'"
                account.notices.append(
                    f"The candidates are not listed, so they were taken to be 0 to {candidates - 1}. "
                    f"To keep any later ones whom nobody approves, {fix}."
                )
    if isinstance(candidates, str) and candidates.isdecimal():
        candidates = int(candidates[:18])
    if is_whole(candidates) and candidates >= 0:
        check_shape(0, candidates)
        return int(candidates) if layout == "sets" else list(map(str, range(candidates))), {}
    if not is_collection(candidates) or not all(isinstance(c, str) or is_whole(c) for c in candidates):
        raise InputError(f"The candidates must be their number or a list of names, not {quoted(candidates)}.")
    uses = Counter(candidates)
    positions = {name: c for c, name in enumerate(candidates)}
    positions.update((name, -1) for name in uses if uses[name] > 1)
    return list(map(str, candidates)), positions


def _position(entry: Any, index: dict[Any, int], m: int) -> int:
    """The candidate that a ballot's entry stands for. Names that are numbers go before indices."""
    if index.get(entry) == -1:
        raise InputError(f"Several candidates are named {quoted(entry)}. Use an index from 0 to {m - 1}.")
    if entry in index:
        return index[entry]
    if not index and isinstance(entry, str) and entry.isdecimal():
        entry = int(entry[:18])
    if isinstance(entry, str) or not isinstance(next(iter(index), ""), str):
        raise unknown("candidate", str(entry), map(str, index or range(m)))
    if not 0 <= entry < m:
        raise InputError(
            f"Unknown candidate {entry}. With {counted(m, 'candidate')}, use an index from 0 to {m - 1}."
        )
    return int(entry)
