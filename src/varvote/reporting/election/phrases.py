"""Pieces of sentences about candidates, which the winners, the margins and the audit share."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from varvote.core.text import counted, printable

WIDTH = 80
_LONGEST_NAME = 60  # within a sentence; tables give names in full
_NAME_END = 14  # kept when a name is cut, since like names often differ only there
_NAMES_IN_A_SENTENCE = 130  # characters


def wrapped_lines(text: str, first: str = "", later: str | None = None) -> list[str]:
    """Lines for the terminal, the first with one prefix and the others with another, by default as wide."""
    indent = " " * len(first) if later is None else later
    lines = textwrap.wrap(
        printable(text), WIDTH, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )
    return lines or [first.rstrip()]


def in_sentence(name: str) -> str:
    """A name of several words, such as a project's, is quoted so that its end can be seen."""
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - _NAME_END - 1]}…{name[-_NAME_END:]}"
    runs_on = name.count(" ") > 1 or "," in name or " and " in name
    return f"“{name}”" if runs_on else name


def with_and(parts: Sequence[str]) -> str:
    """
    >>> with_and(["a", "b", "c"])
    'a, b and c'
    """
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def name_list(names: Sequence[str], room: int = _NAMES_IN_A_SENTENCE) -> str:
    """As many names as fit that many characters, and the number of the others.

    >>> name_list(["Ann", "Bo", "Cy", "Di"], room=8)
    'Ann, Bo and 2 others'
    """
    shown: list[str] = []
    for name in map(in_sentence, names):
        room -= len(name) + 1
        if room < 0 and shown and len(shown) < len(names) - 1:
            return with_and([*shown, counted(len(names) - len(shown), "other")])
        shown.append(name)
    return with_and(shown) or "nobody"


def can_name_all(names: Sequence[str]) -> bool:
    """Whether `name_list` leaves none of them out."""
    return name_list(names) == name_list(names, room=sum(map(len, names)) + 3 * len(names))


def whole_percent(part: int, whole: int) -> str:
    """Rounded, but never to none or all.

    >>> whole_percent(1, 3), whole_percent(1, 1000), whole_percent(999, 1000)
    ('33%', '<1%', '>99%')
    """
    rounded = (200 * part + whole) // (2 * whole)
    if rounded == 0 and part > 0:
        return "<1%"
    if rounded == 100 and part < whole:
        return ">99%"
    return f"{rounded}%"


class Standing(NamedTuple):
    """The names of those in every winning committee, and of those in any."""

    always: Sequence[str]
    ever: Sequence[str]


def _moves(before: Standing, after: Standing) -> dict[str, list[str]]:
    """Those whose fate differs, under the words for what would happen to them. Losses come first."""
    sure, possible = set(after.always), set(after.ever)
    was_sure, was_possible = set(before.always), set(before.ever)
    newly_tied = [name for name in after.ever if name not in sure and name not in was_possible - was_sure]
    only_tie = "would only tie for a place" if was_sure.issuperset(newly_tied) else "would tie for a place"
    found = {
        "would lose": [name for name in before.always if name not in possible],
        "would drop out of the tie": [name for name in before.ever if name not in was_sure | possible],
        only_tie: newly_tied,
        "would win": [name for name in after.always if name not in was_possible],
        "would win outright": [name for name in after.always if name in was_possible - was_sure],
    }
    return {fate: names for fate, names in found.items() if names}


def consequence(before: Standing, after: Standing) -> str:
    """What a change does, or "" if it moves nobody.

    >>> consequence(Standing(["Ann"], ["Ann"]), Standing(["Bo"], ["Bo"]))
    'Ann would lose, and Bo would win'
    """
    moved = _moves(before, after)
    clauses = [f"{name_list(names)} {fate}" for fate, names in moved.items()]
    if list(moved) == ["would win"] and before.always:
        return f"{clauses[0]} too"
    if len(clauses) > 2:
        return f"{'; '.join(clauses[:-1])}; and {clauses[-1]}"
    return ", and ".join(clauses)


def ballot_change(added: Sequence[str], dropped: Sequence[str]) -> str:
    """What a voter does, as in "dropped Ann and approved Bo"."""
    if added and dropped:
        return f"dropped {name_list(dropped)} and approved {name_list(added)}"
    return f"also approved {name_list(added)}" if added else f"dropped {name_list(dropped)}"
