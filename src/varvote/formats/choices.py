"""Ballots that name their candidates: splitting a cell such as 'Tea;Milk', and keeping the roll of names.

A separator is a regular expression throughout, since some programs join choices by a comma with no space.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import chain, pairwise
from operator import or_

from varvote.core.errors import InputError
from varvote.formats.grid import SAMPLE, Row
from varvote.formats.limits import check_shape
from varvote.formats.marks import ABSENT
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.sets import refuse_orders
from varvote.formats.words import fold, lines_named, listed, quoted, tidy

_SEPARATORS = ("\n", ";", r"\|", ",")  # as patterns
# Text that a separator does not cut: what stands in brackets, and numbers such as $4,999 and 10,000.
_WHOLE = r"\([^()]*\)|[$€£¥₹] ?\d{1,3}(?:,\d{3})+(?!\d)|(?<!\d)\d{1,3}(?:,\d{3})*,[05]00(?!\d)"
_THOUSANDS = re.compile(r",\d{3}")
_NUMBER_IN_WORDS = r"(?<![\w,])\d{1,3}(?:,\d{3})+(?![\d,])"


class Roll:
    """Candidates in order of first mention. Spellings that differ only in case are one candidate."""

    def __init__(self, whole_cells: Iterable[str], options: Options, account: Account) -> None:
        """Those of `whole_cells` that stand for no answer, such as NA, name no candidate."""
        self._notices = account.notices
        self._spellings: dict[str, list[str]] = {}
        self._bit_of_key: dict[str, int] = {}
        self._bit_of_text = {"": 0}
        self.mask(options.option)
        short = (cell for cell in whole_cells if len(cell) < 5 and fold(cell) not in self._spellings)
        if absent := [cell for cell in sorted(short) if fold(cell) in ABSENT]:
            self._bit_of_text.update(dict.fromkeys(absent, 0))
            self._notices.append(
                f"{listed(absent)} was taken as no answer. If it is an option, name it with --option."
            )

    def bit(self, text: str) -> int:
        if text not in self._bit_of_text:
            key = fold(text)
            check_shape(0, len(self))
            self._spellings.setdefault(key, []).append(tidy(text))
            self._bit_of_text[text] = self._bit_of_key.setdefault(key, 1 << len(self._bit_of_key))
        return self._bit_of_text[text]

    def mask(self, texts: Sequence[str]) -> int:
        try:
            return reduce(or_, map(self._bit_of_text.__getitem__, texts), 0)
        except KeyError:  # a new spelling, which is rare after the first ballots
            return reduce(or_, map(self.bit, texts), 0)

    def __len__(self) -> int:
        return len(self._spellings)

    def names(self) -> list[str]:
        if merged := [
            " = ".join(dict.fromkeys(each)) for each in self._spellings.values() if len(set(each)) > 1
        ]:
            self._notices.append(f"Spellings that differ only in case count as one: {listed(merged, 3)}.")
        by_bare_name = defaultdict(list)
        for key, spellings in self._spellings.items():
            by_bare_name[key.strip(" .!*")].append(spellings[0])
        if alike := [" / ".join(names) for names in by_bare_name.values() if len(names) > 1]:
            self._notices.append(f"Counted apart, although nearly the same: {listed(alike, 3)}.")
        return [spellings[0] for spellings in self._spellings.values()]


def split_cell(cell: str, separator: str, whole: Sequence[str] = ()) -> list[str]:
    """The choices in a cell. `separator` is a pattern, and the options in `whole` are never cut."""
    is_list = len(cell) > 1 and cell[0] + cell[-1] in ("[]", "{}") and cell[-1] not in cell[:-1]
    text = cell[1:-1] if is_list else cell
    if not whole and "(" not in text and not ("," in text and _THOUSANDS.search(text)):
        parts = text.split(separator) if len(separator) == 1 else re.split(separator, text)
    else:
        # In '101,102' the comma does separate, so any thousands must have other text round them.
        kept = [
            *map(re.escape, whole),
            _WHOLE,
            *([] if re.fullmatch(r"[\d,]*", text) else [_NUMBER_IN_WORDS]),
        ]
        found = re.finditer(f"(?i:{'|'.join(kept)})|({separator})", text)
        ends = [0, *(end for cut in found if cut[1] for end in cut.span()), len(text)]
        parts = [text[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True)]
    if is_list:
        parts = [part.strip().strip("'\"") for part in parts]
    return list(filter(None, map(str.strip, parts)))


def _guess_separator(cells: Sequence[str]) -> str:
    """Of the characters that occur, the one that explains the cells with the fewest options."""
    sample = cells[:2000]
    text = "".join(sample)
    present = [mark for mark in _SEPARATORS if mark[-1] in text]
    present = present or [mark for mark in _SEPARATORS if any(mark[-1] in cell for cell in cells)] or [";"]
    return max(present, key=lambda mark: _reuse(sample, mark)) if len(present) > 1 else present[0]


def _reuse(cells: Sequence[str], separator: str) -> int:
    """How often an option turns up again in another combination."""
    parts = [fold(part) for cell in cells for part in split_cell(cell, separator)]
    return len(parts) - len(set(parts))


def is_checkbox(cells: Sequence[str], separator: str | None = None) -> bool:
    """Whether these distinct cells are combinations of a few options."""
    sample = cells[:500]
    separator = separator or _guess_separator(sample)
    split = [list(map(fold, split_cell(cell, separator))) for cell in sample]
    several = sum(len(parts) > 1 for parts in split)
    if several and separator in (";", r"\|"):
        return 4 * several >= len(split) or _reuse(sample, separator) > 0
    # "Lee, Ann" and "Yes, often" also have commas, but their parts keep their places.
    places = defaultdict(set)
    for parts in split:
        for at, part in enumerate(parts):
            places[part].add((at, len(parts)))
    return any(len(each) > 1 for each in places.values())


def count_cells(
    cells: Sequence[str], options: Options, account: Account, separator: str | None, is_typed: bool = False
) -> tuple[list[str], list[int]]:
    """The candidates, and the ballot in each cell as a bit mask.

    `separator` is the pattern that the file's exporter uses, if known. `is_typed` says that the cells are
    the lines of a typed list, where spaces may well separate names.
    """
    distinct = list(filter(None, dict.fromkeys(cells)))
    if options.separator:
        separator = re.escape(options.separator)
    separator = separator or _choose_separator(distinct, options, is_typed)
    whole = sorted(options.option, key=len, reverse=True)
    if separator == "," and not options.separator:
        whole += _options_with_commas(distinct, whole, account.notices)
    refuse_orders([split_cell(cell, separator, whole) for cell in distinct[:200]], options)
    roll = Roll(distinct, options, account)
    ballots = {"": 0}
    for cell in distinct:
        parts = split_cell(cell, ">" if options.top and ">" in cell else separator, whole)
        everyone = roll.mask(parts)
        ballots[cell] = roll.mask(parts[: options.top]) if options.top else everyone
        if len(ballots) % 1024 == 0:
            check_shape(len(ballots), len(roll))
    if cut := next(filter(None, (re.search(separator, cell) for cell in distinct)), None):
        account.details.append(f"answers split at {cut[0]!r}")
    return roll.names(), [ballots[cell] for cell in cells]


def count_rows(
    rows: Sequence[Row], lines: Sequence[int], options: Options, account: Account
) -> tuple[list[str], list[int]]:
    """The same for ballots with a name in each cell, and no blank cells."""
    refuse_orders(rows[:SAMPLE], options)
    roll = Roll(set(chain.from_iterable(rows)), options, account)
    masks, repeats = [], []
    for line, row in zip(lines, rows, strict=True):
        mask = roll.mask(row)
        if mask.bit_count() < len(row) and mask.bit_count() < sum(map(bool, map(roll.bit, row))):
            repeats.append(line)
        masks.append(mask if options.top is None else roll.mask(row[: options.top]))
        if len(masks) % 1024 == 0:
            check_shape(len(rows), len(roll))
    if repeats:
        account.notices.append(f"A candidate listed twice on {lines_named(repeats)} counts once.")
    if mixed := next((cell for row in rows[:SAMPLE] for cell in row if re.search(r"[;\t]", cell)), None):
        account.notices.append(f"{quoted(mixed)} was taken as one name. If it is several, see --delimiter.")
    return roll.names(), masks


def _choose_separator(cells: list[str], options: Options, is_typed: bool) -> str:
    arrows = [cell for cell in cells[:50] if re.search(r"\w *> *\w", cell) and "<" not in cell]
    if options.top is None and 2 * len(arrows) > len(cells[:50]) and _reuse(arrows, ">"):
        raise InputError("These are rankings. To approve each voter's first K places, add --top K.")
    separator = _guess_separator(cells)
    if options.delimiter or any(re.search(f"{separator}|>", cell) for cell in cells):
        return separator
    spaced = [cell for cell in cells if " " in cell]
    words = {word for cell in cells for word in cell.split()}
    if spaced and all(len(word) == 1 or word.isdecimal() for word in words):  # as in '1 4 5'
        return " "
    alone = set(cells)
    for cell in spaced:
        # 'Ann Bo' beside 'Ann' and 'Bo' is more likely two names than one.
        may_be_names = not alone.isdisjoint(cell.split()) or len(words) < len(cells)
        if (is_typed and may_be_names) or alone.issuperset(cell.split()):
            flag = "--delimiter" if is_typed else "--separator"
            raise InputError(
                f"{quoted(cell)} may be one answer or several. "
                f"Add {flag} space to split at spaces, or {flag} semicolon to keep it whole."
            )
    return separator


def _options_with_commas(cells: Sequence[str], whole: list[str], notices: list[str]) -> list[str]:
    """Options such as 'Yes, by post', whose parts never occur apart."""
    split = [split_cell(cell, ",", whole) for cell in cells[:5000]]
    uses = Counter(part for parts in split for part in parts)
    pairs = Counter(pair for parts in split for pair in pairwise(parts))
    bound = {left: right for (left, right), count in pairs.items() if uses[left] == uses[right] == count}
    # Options start with a capital where the rest of a phrase does not.
    capitals = sum(count for part, count in uses.items() if not part[0].islower())
    is_telling = 2 * capitals >= uses.total() and len(cells) <= 5000
    joined = {left: right for left, right in bound.items() if is_telling and right[0].islower()}
    phrases = []
    for start in (left for left in joined if left not in joined.values() and left[0].isupper()):
        parts = [start]
        while parts[-1] in joined and len(parts) < 20:
            parts.append(joined[parts[-1]])
        if any(", ".join(parts) in cell for cell in cells):
            phrases.append(", ".join(parts))
    if phrases:
        notices.append(
            f"Kept whole, since the parts never occur apart: {listed(phrases, 3)}. "
            "To split them, add --separator comma."
        )
    apart = {f"{left}, {right}": uses[left] for left, right in bound.items() if left not in joined}
    if doubtful := [phrase for phrase, count in apart.items() if count > 1 or phrase in cells]:
        notices.append(
            f"Split at the comma, although the parts never occur apart: {listed(doubtful, 3)}. "
            "If that is one option, name it with --option."
        )
    return phrases
