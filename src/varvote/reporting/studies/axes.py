"""What differs between the rows of a study, and what they share.

A row's coordinates are its numbers of voters and candidates and its swept parameters. Those that vary become
a table's columns or a plot's axis. The others are said once, in the caption.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from varvote.core.text import counted
from varvote.experiments.results import AnyRow, StudyRow
from varvote.reporting.wording.cultures import culture_words

Key = TypeVar("Key", bound=Hashable)

_NOUNS = {"candidates": "candidate", "voters": "voter"}


def coordinates(row: StudyRow) -> dict[str, Any]:
    return {**row.parameters, "voters": row.voters, "candidates": row.candidates}


def varying(rows: Iterable[StudyRow]) -> dict[str, list[Any]]:
    """Each coordinate that takes several values, with those values."""
    found: dict[str, dict[Any, None]] = {}
    for row in rows:
        for key, value in coordinates(row).items():
            found.setdefault(key, {})[value] = None
    return {key: list(values) for key, values in found.items() if len(values) > 1}


def grouped(rows: Iterable[AnyRow], label: Callable[[AnyRow], Key]) -> dict[Key, list[AnyRow]]:
    """The rows under each label, in the order of their first appearance."""
    groups: dict[Key, list[AnyRow]] = {}
    for row in rows:
        groups.setdefault(label(row), []).append(row)
    return groups


def shown(value: Any) -> str:
    """A coordinate's value in a table. None stands for a parameter that the row's rule lacks."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def phrase(key: str, value: Any) -> str:
    """Such as "20 voters" or "q = 0.5"."""
    return counted(value, _NOUNS[key]) if key in _NOUNS else f"{key} = {shown(value)}"


def position(row: StudyRow, keys: Collection[str]) -> str:
    """Where the row lies on these coordinates, such as "q = 0.5, 20 voters"."""
    return ", ".join(phrase(key, value) for key, value in coordinates(row).items() if key in keys)


def shared_setting(rows: Sequence[StudyRow]) -> str:
    """Such as "20 candidates, 100 voters, impartial culture (p=0.5)"."""
    first, changing = coordinates(rows[0]), varying(rows)
    shape = [phrase(key, first[key]) for key in _NOUNS if key not in changing]
    return ", ".join([*shape, culture_words(row.culture for row in rows)])
