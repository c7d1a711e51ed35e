"""From bytes to text with plain line ends, whatever saved the file."""

import codecs
import csv
import re
from collections.abc import Iterator

from varvote.core.errors import InputError
from varvote.formats.code_pages import rank_pages
from varvote.formats.reading import Account
from varvote.formats.words import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 1 << 20


def decode(data: bytes, encoding: str | None, account: Account) -> str:
    """By the encoding given, else the one that the file marks, else UTF-8, else a guessed code page."""
    encoding = encoding or _marked_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding or _is_mostly_utf8(data):
                raise
            text = _decode_legacy(data, account)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} is not valid {encoding or 'UTF-8'}. Save the file as UTF-8, "
            "or name its encoding, as in --encoding cp1252."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {encoding!r}. Try --encoding utf-8, cp1252 or utf-16.") from None
    return clean_text(text)


def clean_text(text: str) -> str:
    """Without a byte-order mark, an end-of-file mark, carriage returns or a Markdown fence."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds binary data, not text. Export the ballots as CSV or xlsx.")
    if text.startswith("```"):
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError("The file is empty. It needs at least one ballot.")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero byte that every Latin letter has, always on one side.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) / 5 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Such a file is damaged, and a code page would garble its sound names."""
    text = data[:_SAMPLE].decode("utf-8", "replace")
    return len(re.findall("[^\0-\x7f\ufffd]", text)) > text.count("\ufffd")


def _decode_legacy(data: bytes, account: Account) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    # No code page uses a byte below '@' within a character, so these runs are whole words.
    runs = re.findall(rb"[@-~\x80-\xff]+", data[start : start + _SAMPLE].rpartition(b"\n")[0] or data[start:])
    words = [word for word in dict.fromkeys(runs) if not word.isascii()][:300]
    best, *rivals = rank_pages(words)
    telling = max(words[:50], key=lambda word: len({word.decode(page) for page in (best, *rivals)}))
    example = quoted(telling.decode(best))
    if rivals:
        readings = [f"{quoted(telling.decode(page))} with --encoding {page}" for page in rivals[:4]]
        advice = f"That spells {example}, which may instead be {', or '.join(readings)}."
    else:
        advice = f"If {example} is misspelt, name the right one with --encoding."
    account.notices.append(f"The file is not UTF-8 and was read as {best}. {advice}")
    return data.decode(best)


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, without a second copy of the whole text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 65536)
        end = len(text) if end < 0 else end
        for line in text[start:end].split("\n"):
            yield line + "\n"
        start = end + 1


def csv_rows(text: str, delimiter: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    """Each row with the line on which it starts."""
    reader = csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Line {line} has a stray or unclosed quotation mark, or a huge cell ({error}). Correct it."
        ) from None
