"""Keeping users' text as text in terminals, tables and spreadsheets."""

import re
from collections.abc import Iterable

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_MARKDOWN = re.compile(r"([\\`*_\[\]|~$#!])")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def printable(text: str) -> str:
    """One line, with no character that steers a terminal."""
    return _CONTROL.sub(lambda found: " " if found[0].isspace() else ascii(found[0])[1:-1], text)


def markdown_text(text: str) -> str:
    escaped = _MARKDOWN.sub(r"\\\1", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the cell as a formula."""
    return "'" + text if text.lstrip("' ").startswith(FORMULA_STARTS) else text


def counted(number: int, noun: str, plural: str = "") -> str:
    if number.bit_length() > 60:
        return f"over 10^{(number.bit_length() - 1) * 30102 // 100000} {plural or noun + 's'}"
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def span(values: Iterable[int]) -> str:
    """The least and the greatest, as in "3 to 5"."""
    low, *rest = sorted(set(values))
    return f"{low} to {rest[-1]}" if rest else str(low)
