"""The choices that settle what a ballot file leaves open."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from varvote.core.errors import InputError, unknown
from varvote.formats.words import number

TABLE_LAYOUTS = ("matrix", "transposed", "checkbox", "lines", "long")
LAYOUTS = ("preflib", "pabulib", "abcvoting", "json", "abif", "blt", *TABLE_LAYOUTS)
CHOICES = {
    "layout": LAYOUTS,
    "maybe": ("yes", "no"),
    "all_tied": ("all", "none"),
    "blank_rows": ("skip", "count"),
}
TABLE_OPTIONS = (
    "weight_column",
    "ignore_column",
    "ignore_row",
    "header_row",
    "blank_rows",
    "delimiter",
    "sheet",
)
VALUE_OPTIONS = ("approve", "maybe", "top", "min_points")
REPEATED = ("approve", "ignore_column", "ignore_row", "option")
"""The options that may be given several times."""
FLAGS = {
    "layout": ("NAME", "one of " + ", ".join(CHOICES["layout"])),
    "column": ("NAME", "the question to count, by its heading or number"),
    "approve": ("VALUE", "a cell value or PrefLib category that approves"),
    "maybe": (None, "whether a maybe, (OK) or Ifneedbe approves"),
    "top": ("K", "rankings: approve the first K places"),
    "min_points": ("P", "points: approve from P points"),
    "all_tied": (None, "whom a PrefLib or ABIF order that ties everybody approves"),
    "weight_column": ("NAME", "the column that says how many voters a row stands for"),
    "ignore_column": ("NAME", "a column to leave out, by its header or number"),
    "ignore_row": ("LINE", "a line to leave out"),
    "header_row": ("LINE", "the line of the header, or 0 if there is none"),
    "blank_rows": (None, "whether a blank row counts as a voter; default: skip"),
    "option": ("TEXT", "a checkbox option to keep whole, or that nobody ticked"),
    "separator": ("TEXT", "what joins the answers within a checkbox cell"),
    "delimiter": ("CHAR", "what separates cells: a character, tab or space"),
    "encoding": ("NAME", "such as utf-8, cp1250 or shift_jis"),
    "sheet": ("NAME", "the sheet of a workbook, by its name or number"),
}
"""What the command line and the sandbox show of each option: a word for its value, and its meaning."""
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "newline": "\n", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class Options:
    """Each field is a flag of the command line and a keyword of `read`. See docs/file-formats.md."""

    layout: str | None = None
    column: str | None = None
    approve: tuple[str, ...] = ()
    maybe: str | None = None
    top: int | None = None
    min_points: Fraction | None = None
    all_tied: str | None = None
    weight_column: str | None = None
    ignore_column: tuple[str, ...] = ()
    ignore_row: tuple[int, ...] = ()
    header_row: int | None = None
    blank_rows: str | None = None
    option: tuple[str, ...] = ()
    separator: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    candidates: int | tuple[str, ...] | None = None

    @property
    def by_number(self) -> bool:
        """Whether the cells are ranks or points."""
        return self.top is not None or self.min_points is not None

    def allow(self, where: str, *names: str) -> None:
        """Refuse a choice that this layout would otherwise pass over in silence."""
        for name in NAMES:
            if name not in (*names, "layout", "encoding") and getattr(self, name) not in (None, ()):
                raise InputError(f"{flag(name)} does not apply to {where}. Leave it out.")


NAMES = tuple(field.name for field in fields(Options))


def flag(name: str) -> str:
    return "candidates=" if name == "candidates" else "--" + name.replace("_", "-")


def check_options(given: Mapping[str, Any]) -> Options:
    """The options, from the texts of a command line or the values of a call. None stands for not given."""
    for name in given:
        if name not in NAMES:
            raise unknown("reading option", name, NAMES)
    options = Options(**{name: _checked(name, value) for name, value in given.items() if value is not None})
    if bool(options.approve) + (options.top is not None) + (options.min_points is not None) > 1:
        raise InputError("--approve, --top and --min-points each say what approves. Give only one of them.")
    return options


def _checked(name: str, value: Any) -> Any:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    if name == "candidates":
        return tuple(map(str, value)) if several else _whole(name, value, 1)
    if name in REPEATED:
        values = value if several else [value]
        return tuple(_whole(name, each, 1) if name == "ignore_row" else str(each) for each in values)
    if name in ("top", "header_row"):
        return _whole(name, value, 1 if name == "top" else 0)
    if name == "min_points":
        if number(str(value)) is None:
            raise InputError(f"--min-points takes a number, not {value!r}.")
        return number(str(value))
    text = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    if name in CHOICES and text not in CHOICES[name]:
        raise unknown(f"value of {flag(name)}", text, CHOICES[name])
    if name in ("separator", "delimiter"):
        text = _SEPARATORS.get(text, text)
        if not text or (name == "delimiter" and (len(text) > 1 or text in '"\r\n')):
            raise InputError(f"{flag(name)} takes one character, such as ';', or 'tab' or 'space'.")
    return text


def _whole(name: str, value: Any, least: int) -> int:
    if not re.fullmatch("[0-9]{1,18}", str(value)) or int(value) < least:
        raise InputError(f"{flag(name)} takes a whole number, {least} or more, not {value!r}.")
    return int(value)


def as_keywords(message: str) -> str:
    """A message for Python's callers, who pass `top=` where the command line has `--top`."""
    flags = set(re.findall(r"--[a-z-]+", message))
    keywords = [f"{name}=" for name in NAMES if flag(name) in flags]
    return f"{message} In Python, use {', '.join(keywords)}." if keywords else message
