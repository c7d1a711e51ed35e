"""Small readings of text that every format shares: names, numbers and lists of them in messages."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}([.,][0-9]{0,30})?|[.,][0-9]{1,30})([eE][-+]?[0-9]{1,2})?")
_FIGURE = re.compile(r"[-+(]?[0-9][0-9.,:/ ()+e]*%?|=.+|#DIV/0!")


def tidy(text: str) -> str:
    """A name on one line, with single spaces and composed accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(text: str) -> str:
    """What stays the same when a word is typed again."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("’", "'")
    return tidy(text).casefold()


def number(text: str) -> Fraction | None:
    """The exact value, with a decimal point or comma."""
    text = text.strip().replace("−", "-")
    return Fraction(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def quoted(value: object) -> str:
    """For a message: on one line, cut short, and safe to print."""
    text = " ".join(str(value).split("\n"))
    return repr(text if len(text) <= 50 else text[:49] + "…")


def listed(values: Iterable[object], most: int = 6) -> str:
    """The first few values, and how many more there are."""
    rest = iter(values)
    shown = ", ".join(str(v) if isinstance(v, int) else quoted(v) for v in islice(rest, most))
    more = sum(1 for _ in rest)
    return f"{shown} and {more:,} more" if more else shown


def menu(entries: dict[int, tuple[str, ...]]) -> str:
    """Numbered names for a message. A long one keeps its end, which is where questions tend to differ."""
    lines = []
    for place, names in list(entries.items())[:60]:
        text = tidy(": ".join(dict.fromkeys(names)))
        lines.append(f"\n  {place}: {text if len(text) <= 100 else text[:70] + '…' + text[-29:]}")
    return "".join(lines) + (f"\n  and {len(entries) - 60:,} more" if len(entries) > 60 else "")


def lines_named(lines: list[int]) -> str:
    return f"{'line' if len(lines) == 1 else 'lines'} {listed(lines)}"


def is_figure(text: str) -> bool:
    """A number as a summary shows it: 12, 75.0%, 3/8, 4:1:0, or a formula."""
    return bool(_FIGURE.fullmatch(text))
