"""Output for a terminal, or a redirected stream on Windows, whose encoding is not Unicode."""

import codecs
import io
import sys

from varvote.reporting.matrix import for_stdout

_SPELL_OUT = "varvote-spell-out"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """A mark becomes its ASCII twin, and any other character its code point. No two become alike."""
    assert isinstance(error, UnicodeEncodeError)
    missing = for_stdout(error.object[error.start : error.end])
    return missing.encode("ascii", "backslashreplace").decode(), error.end


def prepare_streams(is_document: bool) -> None:
    """Documents are UTF-8 whatever the code page, as their readers assume. Text keeps the terminal's."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8" if is_document else None, errors=_SPELL_OUT)
