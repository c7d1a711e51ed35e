"""Reads what a rule function returned, or refuses it by name."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

from varvote.core.election import Election, candidate_index
from varvote.core.errors import InputError, UnreadableAnswer
from varvote.core.outcome import Outcome, plain

_EXPECTED = "Return one committee such as {0, 2}, a list of tied committees, or an Outcome."
_NOT_COLLECTIONS = (str, bytes, bytearray, Mapping)


def as_outcome(answer: Any, election: Election) -> Outcome:
    """One committee, several, or an outcome, as an outcome. Raises `UnreadableAnswer` for anything else."""
    if isinstance(answer, Outcome):
        if not answer:
            raise UnreadableAnswer("returned an Outcome with no committee. For nobody, return the empty set.")
        # A solver's outcome is in range by construction, and asking would make it list its ties.
        if type(answer) is Outcome and answer._width > election._m:
            _mask(list(answer.ever), election)
        return answer
    if not _is_collection(answer):
        raise UnreadableAnswer(f"returned {_described(answer)}. {_EXPECTED}")
    entries = list(answer)
    nested = [type(entry) is not int and _is_collection(entry) for entry in entries]
    if not any(nested):
        return plain(frozenset([_mask(entries, election)]))
    if not all(nested):
        raise UnreadableAnswer(
            f"returned a mix of candidates and committees, {reprlib.repr(entries)}. {_EXPECTED}"
        )
    return plain(frozenset([_mask(list(entry), election) for entry in entries]))


def _is_collection(value: Any) -> bool:
    if type(value) in (set, frozenset, list, tuple):
        return True
    scalar_array = getattr(value, "ndim", 1) == 0
    # A data frame iterates over its column labels, and a series hides its index.
    labelled = hasattr(value, "iloc")
    return isinstance(value, Iterable) and not (
        isinstance(value, _NOT_COLLECTIONS) or scalar_array or labelled
    )


def _described(value: Any) -> str:
    if value is None:
        return "None (is a return statement missing?)"
    shown = reprlib.repr(value) if isinstance(value, int | float | str | bytes | dict) else ""
    return f"a value of type {type(value).__name__}" + (f", {shown}" if shown else "")


def _is_boolean(value: Any) -> bool:
    return type(value).__name__ in ("bool", "bool_")


def _mask(entries: list[Any], election: Election) -> int:
    m, mask = election._m, 0
    if entries and _is_boolean(entries[0]):
        raise UnreadableAnswer(
            "returned a boolean mask. Return the indices instead, as in "
            "{c for c, wins in enumerate(mask) if wins}."
        )
    for entry in entries:
        try:
            is_plain = type(entry) is int and 0 <= entry < m
            bit = 1 << (entry if is_plain else candidate_index(entry, m, election._names))
        except InputError as error:
            raise UnreadableAnswer(f"returned a committee that cannot be read. {error}") from None
        if mask & bit:
            raise UnreadableAnswer(
                f"returned {reprlib.repr(entries)}, which lists a candidate twice. "
                "If that is a 0/1 mask, return the indices of the ones instead."
            )
        mask |= bit
    return mask
