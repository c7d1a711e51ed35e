"""Fetches a file's bytes and hands them to the reader of their format."""

import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import IO, Any

from varvote.core.errors import InputError
from varvote.formats.decoding import clean_text, decode
from varvote.formats.exact.abif import looks_like_abif, read_abif
from varvote.formats.exact.blt import looks_like_blt, read_blt
from varvote.formats.exact.pabulib import looks_like_pabulib, read_pabulib
from varvote.formats.exact.preflib import looks_like_preflib, read_preflib
from varvote.formats.limits import MAX_BYTES, check_size
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading

_BY_SUFFIX = {
    **dict.fromkeys((".cat", ".toc", ".toi", ".soc", ".soi"), "preflib"),
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), "json"),
    **dict.fromkeys((".yaml", ".yml"), "abcvoting"),
    ".pb": "pabulib",
    ".abif": "abif",
    ".blt": "blt",
}
_EXACT_READERS = {"pabulib": read_pabulib, "abif": read_abif, "blt": read_blt}
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods are zip archives; xls is older
_FOREIGN = {b"%PDF-": "a PDF", b"\x89PNG": "a picture"}


def fetch_path(path: str) -> bytes | str:
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped in. Pipe the ballots to this command, or name their file.")
        return fetch_stream(getattr(sys.stdin, "buffer", sys.stdin))
    try:
        with open(os.path.expanduser(path), "rb") as stream:
            check_size(os.fstat(stream.fileno()).st_size, MAX_BYTES, "bytes")
            return fetch_stream(stream)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"Cannot read it: {getattr(error, 'strerror', error)}. {_other_path(path)}"
        ) from None


def _other_path(path: str) -> str:
    from difflib import get_close_matches

    if "://" in path:
        return "Download the file first."
    try:
        near = get_close_matches(Path(path).name, os.listdir(Path(path).parent), n=1, cutoff=0.8)
    except (OSError, ValueError):
        near = []
    return f"Did you mean {near[0]!r}?" if near and near[0] != Path(path).name else "Name a ballot file."


def fetch_stream(stream: IO[Any]) -> bytes | str:
    """Read in pieces, so that an endless stream is refused before it fills the memory."""
    pieces, size = [], 0
    try:
        while piece := stream.read(1 << 20):
            size += len(piece)
            check_size(size, MAX_BYTES, "bytes")
            pieces.append(piece)
    except UnicodeDecodeError:
        raise InputError(
            "The file was opened with the wrong encoding. Pass its path, or open it 'rb'."
        ) from None
    return "".join(pieces) if pieces and isinstance(pieces[0], str) else b"".join(pieces)


def read_path(path: str, options: Options, account: Account) -> Reading:
    with naming("standard input" if path == "-" else path):
        return read_content(fetch_path(path), path, options, account)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Start any refusal with the file's name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None


def read_content(content: bytes | str, filename: str, options: Options, account: Account) -> Reading:
    """`filename` only hints at the format, where the content leaves a doubt."""
    check_size(len(content), MAX_BYTES, "bytes")
    suffix = PurePath(filename.lower().removesuffix(".gz")).suffix
    if isinstance(content, str):
        text = clean_text(content)
    else:
        if content.startswith(b"\x1f\x8b"):
            content = _gunzip(content)
        for start, kind in _FOREIGN.items():
            if content.startswith(start):
                raise InputError(f"This is {kind}. Save the ballots as CSV or xlsx.")
        if content.startswith(_WORKBOOK_STARTS):
            from varvote.formats.tables.planning import read_grid
            from varvote.formats.workbooks import workbook_grid

            return read_grid(workbook_grid(content, options, account), options, account)
        text = decode(content, options.encoding, account)
    layout = options.layout or _recognise(text[:65536], suffix)
    if layout == "preflib":
        return read_preflib(text, suffix, options, account)
    if layout in _EXACT_READERS:
        return _EXACT_READERS[layout](text, options, account)
    # The readers of tables are loaded only now, which keeps the start quick for the archives' formats.
    from varvote.formats.documents import read_json, read_yaml
    from varvote.formats.grid import text_grid
    from varvote.formats.tables.planning import read_grid

    if layout in ("json", "abcvoting"):
        return (read_json if layout == "json" else read_yaml)(text, options, account)
    return read_grid(text_grid(text, options.delimiter), options, account)


def _recognise(head: str, suffix: str) -> str | None:
    """The format by its content, or else by the file's name. None stands for a table."""
    if looks_like_preflib(head):
        return "preflib"
    if looks_like_pabulib(head):
        return "pabulib"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if looks_like_abif(head):
        return "abif"
    if looks_like_blt(head):
        return "blt"
    if re.search(r"(?m)^profile *:", head):
        return "abcvoting"
    if re.match(r'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{"\]])', head):
        return "json"
    if re.match(r"(?i)\s*<(!doctype|html|table|\?xml)", head):
        raise InputError(
            "This is a web page or XML, not a ballot file. Download the raw file, or export CSV."
        )
    return None


def _gunzip(data: bytes) -> bytes:
    import gzip
    import io

    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("This gzip file is damaged or cut short. Fetch it again.") from None
    check_size(len(unpacked), MAX_BYTES, "bytes once unpacked")
    return unpacked
