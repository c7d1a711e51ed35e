"""Reads and writes ballot files. docs/file-formats.md describes the formats and the options."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.formats.options import as_keywords, check_options
from varvote.formats.reading import Reading
from varvote.formats.sources import fetch_path, fetch_stream, read_content

__all__ = ["Reading", "ReadingWarning", "load", "load_bytes", "read", "write"]


class ReadingWarning(UserWarning):
    """Something about the input that its owner should check."""


def read(source: Any, **options: Any) -> Election:
    """The election in a ballot file or a Python object. Notices become `ReadingWarning`s.

    `source` is a path, "-" for standard input, an open file, a numpy array, a data frame, an
    abcvoting profile or a list of sets. The options are the reading flags of the command line,
    as in `column="Topics"` or `top=3`, and `candidates=` for objects that do not list theirs.

    >>> read([{0, 1}, {1}], candidates=["Ann", "Bo", "Cy"]).scores
    (1, 2, 0)
    """
    try:
        reading = load(source, **options)
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    for notice in reading.notices:
        warnings.warn(as_keywords(notice), ReadingWarning, stacklevel=2)
    return reading.election


def load(source: Any, **options: Any) -> Reading:
    """Like `read`, but returns the election with the account of how it was read, and does not warn."""
    checked = check_options(options)
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        with _naming("standard input" if path == "-" else path):
            return read_content(fetch_path(path), path, checked)
    if isinstance(source, bytes | bytearray):
        return read_content(bytes(source), "", checked)
    if callable(getattr(source, "read", None)):
        name = str(getattr(source, "name", ""))
        with _naming(name):
            return read_content(fetch_stream(source), name, checked)
    from varvote.formats.objects import read_object

    return read_object(source, checked)


def load_bytes(data: bytes, filename: str, **options: Any) -> Reading:
    """Read an upload. `filename` only hints at the format and is never opened."""
    checked = check_options(options)
    with _naming(filename):
        return read_content(data, filename, checked)


def write(election: Election, path: str | os.PathLike[str], to: str | None = None) -> None:
    """Write "cat", "csv", "tsv" or "json", as `to` or else the path's ending says. "-" is standard output."""
    from varvote.formats.writers import write_election

    write_election(election, os.fspath(path), to)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None
