"""Where a worker is in users' code, kept where its supervisor can read it after a hang or a crash.

There are two notes on a board of shared memory: the call of a rule under way, and the trial of an axiom under
way. Each starts with a serial number, so that an unchanged note means the very same call. A note's first byte
is never zero, and a zero there takes the note down.
"""

from __future__ import annotations

import marshal
import mmap
from itertools import count
from typing import NamedTuple

from varvote.core.election import Election, from_masks
from varvote.core.internal import run_counts, run_masks

RULE, AXIOM = 0, 1 << 16
"""Where each note starts."""
BOARD_BYTES = 1 << 17
_NOTE_BYTES = 1 << 16
_LARGEST_NOTED = 500  # runs, or candidates

board: mmap.mmap | bytearray = bytearray(BOARD_BYTES)
"""A worker puts shared memory in its place."""
_serials = count()


class Note(NamedTuple):
    serial: int
    who: int | str
    """A rule's slot in its job, or an axiom's spec."""
    election: Election | None
    """None if it is too large to note."""


def put_up(place: int, who: int | str, election: Election) -> None:
    m, masks, counts = election.n_candidates, run_masks(election), run_counts(election)
    if len(masks) > _LARGEST_NOTED or m > _LARGEST_NOTED:
        masks = counts = ()
    note = marshal.dumps((next(_serials), who, m, masks, counts))
    if len(note) > _NOTE_BYTES:
        note = marshal.dumps((next(_serials), who, m, (), ()))
    board[place : place + len(note)] = note


def take_down(place: int) -> None:
    board[place] = 0


def read(data: bytes | bytearray | mmap.mmap, place: int) -> Note | None:
    """The note at that place of a board, if one is up and is not just being rewritten."""
    if len(data) <= place or not data[place]:
        return None
    try:
        serial, who, m, masks, counts = marshal.loads(data[place : place + _NOTE_BYTES])
        return Note(serial, who, from_masks(m, masks, counts) if masks else None)
    except (EOFError, TypeError, ValueError):
        return None
