"""Writes an election as PrefLib categories, a 0/1 matrix or JSON."""

import csv
import io
import json
import sys
from collections.abc import Iterator
from pathlib import PurePath

from varvote.core.bits import indices
from varvote.core.election import Election, mask_tally, merge_runs, voter_masks
from varvote.core.errors import InputError, unknown
from varvote.core.files import write_atomically
from varvote.core.internal import run_counts, run_masks
from varvote.formats.documents import FORMAT
from varvote.formats.tables.vocabulary import guarded
from varvote.formats.words import tidy

OUTPUTS = ("cat", "csv", "tsv", "json")
_SPREADSHEET_ROWS = 1_000_000


def output_format(path: str, to: str | None) -> str:
    """The format that `to` names, or else the path's ending."""
    kind = to or PurePath(path).suffix.lower().lstrip(".")
    if kind not in OUTPUTS:
        fix = "End the file's name in .cat, .csv, .tsv or .json, or name the format with --to."
        raise unknown("output format", kind, OUTPUTS, fix) if kind else InputError(f"No output format. {fix}")
    return kind


def write_election(election: Election, path: str, to: str | None) -> None:
    if not isinstance(election, Election):
        raise InputError(f"write takes an Election and then a path, not a {type(election).__name__}.")
    kind = output_format(path, to)
    if kind == "cat":
        text = "".join(_cat_lines(election, PurePath(path).name if path != "-" else "election.cat"))
    elif kind == "json":
        text = _json_text(election)
    else:
        text = _matrix_text(election, "," if kind == "csv" else "\t")
    if path != "-":
        # Excel takes a file for UTF-8 only if it starts with the mark.
        write_atomically(path, "\ufeff" + text if kind in ("csv", "tsv") and not text.isascii() else text)
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
    else:
        sys.stdout.write(text)


def _cat_lines(election: Election, filename: str) -> Iterator[str]:
    """PrefLib lists each distinct ballot once, so equal ballots move up to the first of them."""
    tally = mask_tally(election)
    facts = {
        "FILE NAME": filename,
        "TITLE": PurePath(filename).stem,
        "DESCRIPTION": "",
        "DATA TYPE": "cat",
        **dict.fromkeys(
            ("MODIFICATION TYPE", "RELATES TO", "RELATED FILES", "PUBLICATION DATE", "MODIFICATION DATE"), ""
        ),
        "NUMBER ALTERNATIVES": election.n_candidates,
        "NUMBER VOTERS": election.n_voters,
        "NUMBER UNIQUE PREFERENCES": len(tally),
        "NUMBER CATEGORIES": 2,
        "CATEGORY NAME 1": "Approved",
        "CATEGORY NAME 2": "Not approved",
        **{f"ALTERNATIVE NAME {c}": name for c, name in enumerate(election.names, 1)},
    }
    for key, value in facts.items():
        yield f"# {key}: {tidy(str(value))}\n"
    ids = [str(c + 1) for c in range(election.n_candidates)]
    for mask, count in tally.items():
        digits = _digits(mask, len(ids))
        approved = [key for key, digit in zip(ids, digits, strict=True) if digit == "1"]
        others = [key for key, digit in zip(ids, digits, strict=True) if digit == "0"]
        yield f"{count}: {_category(approved)},{_category(others)}\n"


def _category(ids: list[str]) -> str:
    return ids[0] if len(ids) == 1 else "{" + ",".join(ids) + "}"


def _digits(mask: int, m: int) -> str:
    """A 0 or 1 for each candidate, from the first."""
    return f"{mask:0{m}b}"[::-1]


def _matrix_text(election: Election, delimiter: str) -> str:
    """A row to a voter. Past what a spreadsheet holds, a weighted row to each run of equal ballots."""
    is_large = election.n_voters > _SPREADSHEET_ROWS
    out = io.StringIO()
    names = [guarded(tidy(name) or str(c)) for c, name in enumerate(election.names, 1)]
    # Quoted, so that no name splits into a formula where a spreadsheet expects another separator.
    writer = csv.writer(
        out,
        delimiter=delimiter,
        lineterminator="\n",
        quoting=csv.QUOTE_ALL if _has_separators(names) else csv.QUOTE_MINIMAL,
    )
    writer.writerow(["voter", "weight", *names] if is_large else ["voter", *names])
    if is_large:
        masks, counts = merge_runs(run_masks(election), run_counts(election))
        starts = [f"{row}{delimiter}{count}" for row, count in enumerate(counts, 1)]
    else:
        masks = tuple(voter_masks(election))
        starts = [str(voter) for voter in range(1, len(masks) + 1)]
    for start, mask in zip(starts, masks, strict=True):
        out.write(delimiter.join([start, *_digits(mask, election.n_candidates)]) + "\n")
    return out.getvalue()


def _has_separators(names: list[str]) -> bool:
    return any(mark in name for name in names for mark in ",;|")


def _json_text(election: Election) -> str:
    masks, counts = merge_runs(run_masks(election), run_counts(election))
    ballots = ",\n  ".join(str(list(indices(mask))) for mask in masks)
    repeats = f',\n "counts": {list(counts)}' if max(counts) > 1 else ""
    names = json.dumps(election.names, ensure_ascii=False)
    return f'{{\n "format": {FORMAT},\n "candidates": {names},\n "ballots": [\n  {ballots}\n ]{repeats}\n}}\n'
