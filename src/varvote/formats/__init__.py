"""Reads and writes ballot files. docs/file-formats.md describes the formats and the options.

`sources` fetches the bytes and tells the format. Formats with a specification are parsed by `exact/` and
`documents`. Everything with rows and columns, whether text, a workbook or a data frame, goes to `tables/`,
which has to infer the layout. Every reader ends in `Account.finish`, which builds the election.

A misread is worse than a refusal. So a reader either settles a doubt from the file itself and says so in its
`Account`, or raises an `InputError` that names the line, the value and the flag that settles it. A flag that
the file gives no use for is refused too. The sizes in `limits` are checked before memory is spent.
"""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.formats.options import as_keywords, check_options
from varvote.formats.reading import Account, Reading
from varvote.formats.sources import fetch_stream, naming, read_content, read_path

__all__ = ["Reading", "ReadingWarning", "load", "load_bytes", "read", "write"]


class ReadingWarning(UserWarning):
    """Something about the input that its owner should check."""


def read(source: Any, **options: Any) -> Election:
    """Read the election in a ballot file or a Python object.

    Args:
        source: A path, "-" for standard input, bytes, an open file, a numpy array, a data frame, an
            abcvoting profile, a list of sets, or a mapping from voters to their ballots.
        **options: The reading flags of the command line, as in `column="Topics"` or `top=3`. For an object
            that does not list its candidates, `candidates=` gives their number or their names.

    Returns:
        The election. Anything to check about how it was read is issued as a `ReadingWarning`.

    Raises:
        InputError: If the input is unreadable or ambiguous. The message names the option that settles it.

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
    """Read an election together with the account of how it was read. Unlike `read`, this never warns.

    Args:
        source: As for `read`.
        **options: As for `read`.

    Returns:
        A `Reading`, with the `election`, a one-sentence `summary`, and the `notices` to check.

    >>> import io
    >>> reading = load(io.StringIO("name,Tea,Milk\\nAnn,x,\\nBo,x,x\\n"))
    >>> reading.election.scores
    (2, 1)
    >>> reading.summary
    "Read as a matrix: 2 voters, 2 candidates; approving 'x'; ignored 1 column: 'name'."
    """
    checked, account = check_options(options), Account()
    if isinstance(source, str | os.PathLike):
        return read_path(os.fsdecode(source), checked, account)
    if isinstance(source, bytes | bytearray):
        return read_content(bytes(source), "", checked, account)
    if callable(getattr(source, "read", None)):
        name = str(getattr(source, "name", ""))
        with naming(name):
            return read_content(fetch_stream(source), name, checked, account)
    from varvote.formats.documents import read_document
    from varvote.formats.objects import read_object

    if isinstance(source, Mapping):
        return read_document(source, "sets", checked, account)
    return read_object(source, checked, account)


def load_bytes(data: bytes, filename: str, **options: Any) -> Reading:
    """Read an upload, without touching the disk.

    Args:
        data: The file's content.
        filename: Its name, which hints at the format and starts any error message. It is never opened.
        **options: As for `read`.

    Returns:
        A `Reading`, as from `load`.

    >>> load_bytes(b"id,Drinks\\n1,Tea;Milk\\n2,Milk\\n", "survey.csv", column="Drinks").election.names
    ('Tea', 'Milk')
    """
    checked = check_options(options)
    with naming(filename):
        return read_content(data, filename, checked, Account())


def write(election: Election, path: str | os.PathLike[str], to: str | None = None) -> None:
    """Write an election to a file, which appears whole or not at all.

    Args:
        election: The election to write.
        path: Where to write it, or "-" for standard output.
        to: "cat" for PrefLib, "csv" or "tsv" for a 0/1 matrix, or "json". By default the path's ending says.

    >>> write(Election([{0}, {0, 1}], ["Tea", "Milk"]), "-", to="csv")
    voter,Tea,Milk
    1,1,0
    2,1,1
    """
    from varvote.formats.writers import write_election

    write_election(election, os.fspath(path), to)
