"""A checkbox question: each voter's choices joined in one cell."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from varvote.core.errors import InputError
from varvote.formats.limits import check_shape
from varvote.formats.options import TABLE_OPTIONS, Options
from varvote.formats.reading import Account, Reading
from varvote.formats.tables.table import Table
from varvote.formats.words import fold, listed, quoted, tidy

_SEPARATORS = ("\n", ";", "|", ",")
_BRACKETED = re.compile(r"\([^()]*\)")
_HELD = "\0"  # stands in for a separator within an option; text files never hold it


class Roll:
    """Candidates in order of first mention. Spellings that differ only in case are one candidate."""

    def __init__(self) -> None:
        self._index: dict[str, int] = {}
        self._bit: dict[str, int] = {}
        self._spellings: list[list[str]] = []

    def bit(self, text: str) -> int:
        if text not in self._bit:
            at = self._index.setdefault(fold(text), len(self._index))
            if at == len(self._spellings):
                check_shape(0, at + 1)
                self._spellings.append([])
            self._spellings[at].append(tidy(text))
            self._bit[text] = 1 << at
        return self._bit[text]

    def mask(self, texts: Iterable[str]) -> int:
        mask = 0
        for text in texts:
            mask |= self._bit.get(text) or self.bit(text)
        return mask

    def __len__(self) -> int:
        return len(self._spellings)

    def names(self, account: Account) -> list[str]:
        merged = [" = ".join(dict.fromkeys(each)) for each in self._spellings if len(set(each)) > 1]
        if merged:
            account.notices.append(f"Spellings that differ only in case count as one: {listed(merged, 3)}.")
        bare: dict[str, list[str]] = {}
        for key, at in self._index.items():
            bare.setdefault(key.strip(" .!*"), []).append(self._spellings[at][0])
        if alike := [" / ".join(names) for names in bare.values() if len(names) > 1]:
            account.notices.append(f"Counted apart, although nearly the same: {listed(alike, 3)}.")
        return [each[0] for each in self._spellings]


def split_cell(cell: str, separator: str, whole: Sequence[str] = ()) -> list[str]:
    is_list = len(cell) > 1 and cell[0] + cell[-1] in ("[]", "{}") and cell[-1] not in cell[:-1]
    if is_list:
        cell = cell[1:-1]
    for option in whole:
        cell = re.sub(re.escape(option), lambda found: found[0].replace(separator, _HELD), cell, flags=re.I)
    if "(" in cell:
        cell = _BRACKETED.sub(lambda found: found[0].replace(separator, _HELD), cell)
    parts = [part.strip() for part in cell.split(separator)]
    if is_list:
        parts = [part.strip("'\"") for part in parts]
    return [part.replace(_HELD, separator) for part in parts if part]


def guess_separator(cells: Sequence[str]) -> str:
    """Of the characters that occur, the one that explains the cells with the fewest options."""
    sample = cells[:2000]
    present = [mark for mark in _SEPARATORS if any(mark in cell for cell in sample)]
    if len(present) < 2:
        return present[0] if present else next((m for m in _SEPARATORS if any(m in c for c in cells)), ";")
    return max(present, key=lambda mark: _reuse(sample, mark))


def _reuse(cells: Sequence[str], separator: str) -> int:
    """How often an option turns up again in another combination."""
    parts = [fold(part) for cell in cells for part in split_cell(cell, separator)]
    return len(parts) - len(set(parts))


def is_checkbox(cells: Sequence[str]) -> bool:
    """Whether these distinct cells are combinations of a few options."""
    sample = cells[:500]
    separator = guess_separator(sample)
    split = [list(map(fold, split_cell(cell, separator))) for cell in sample]
    if not any(len(parts) > 1 for parts in split):
        return False
    if separator in ";|":
        return 4 * sum(len(parts) > 1 for parts in split) >= len(split) or _reuse(sample, separator) > 0
    # "Lee, Ann" and "Yes, often" also have commas, but their parts keep their places.
    shapes = defaultdict(set)
    for parts in split:
        for at, part in enumerate(parts):
            shapes[part].add((at, len(parts)))
    return any(len(places) > 1 for places in shapes.values())


def split_cells(cells: Sequence[str], options: Options, account: Account) -> tuple[Roll, dict[str, int]]:
    """The candidates, and the ballot in each of these distinct cells."""
    separator = options.separator or guess_separator(cells)
    if not options.separator and not options.delimiter and not any(separator in cell for cell in cells):
        separator = " " if _is_spaced(cells) else separator
    whole = sorted(options.option, key=len, reverse=True)
    if separator == "," and not options.separator:
        whole += _options_with_commas(cells, whole, account)
    if options.top is None and options.separator is None:
        _refuse_arrows(cells[:50])
    roll = Roll()
    roll.mask(options.option)
    ballots = {"": 0}
    for cell in cells:
        parts = split_cell(cell, ">" if options.top and ">" in cell else separator, whole)
        everyone = roll.mask(parts)
        ballots[cell] = roll.mask(parts[: options.top]) if options.top else everyone
        if len(ballots) % 1024 == 0:
            check_shape(len(ballots), len(roll))
    if options.top is None:
        refuse_orders([split_cell(cell, separator, whole) for cell in cells[:200]], options)
    if any(separator in cell for cell in cells):
        account.details.append(f"answers split at {separator!r}")
    return roll, ballots


def _is_spaced(cells: Sequence[str]) -> bool:
    """Whether spaces join the answers, as in '1 4 5'."""
    alone = set(cells)
    spaced = [cell for cell in cells if " " in cell]
    if spaced and all(len(word) == 1 or word.isdecimal() for cell in cells for word in cell.split()):
        return True
    if cell := next((cell for cell in spaced if alone.issuperset(cell.split())), None):
        raise InputError(
            f"{quoted(cell)} may be one answer or several. "
            "Add --separator space to split at spaces, or --separator semicolon to keep it whole."
        )
    return False


def _refuse_arrows(cells: Sequence[str]) -> None:
    arrows = [cell for cell in cells if re.search(r"\w *> *\w", cell) and "<" not in cell]
    sides = [side.strip() for cell in arrows for side in cell.split(">")]
    if 2 * len(arrows) > len(cells) and len(set(sides)) < len(sides):
        raise InputError("These are rankings. To approve each voter's first K places, add --top K.")


def refuse_orders(ballots: Sequence[Sequence[object]], options: Options) -> None:
    """Ballots that all list every candidate, in different orders, are rankings."""
    if options.top is None and len(set(map(tuple, ballots))) > 1 and len(set(map(frozenset, ballots))) == 1:
        raise InputError(
            "Every ballot lists every candidate, in its own order, so these are rankings, not approvals. "
            "To approve each voter's first K places, add --top K."
        )


def _options_with_commas(cells: Sequence[str], whole: list[str], account: Account) -> list[str]:
    """Options such as 'Yes, by post', whose parts never occur apart."""
    split = [split_cell(cell, ",", whole) for cell in cells[:5000]]
    alone = Counter(part for parts in split for part in parts)
    pairs = Counter(pair for parts in split for pair in pairwise(parts))
    bound = {left: right for (left, right), count in pairs.items() if alone[left] == alone[right] == count}
    # Options start with a capital where the rest of a phrase does not.
    capitals = sum(count for part, count in alone.items() if not part[0].islower())
    joined = {
        left: right
        for left, right in bound.items()
        if right[0].islower() and 2 * capitals >= alone.total() and len(cells) <= 5000
    }
    phrases = []
    for start in (left for left in joined if left not in joined.values() and left[0].isupper()):
        parts = [start]
        while parts[-1] in joined and len(parts) < 20:
            parts.append(joined[parts[-1]])
        phrase = ", ".join(parts)
        if any(phrase in cell for cell in cells):
            phrases.append(phrase)
    if phrases:
        account.notices.append(
            f"Kept whole, since the parts never occur apart: {listed(phrases, 3)}. "
            "To split them, add --separator comma."
        )
    if doubtful := [
        f"{a}, {b}"
        for a, b in bound.items()
        if a not in joined and (alone[a] > 1 or (alone[a] and f"{a}, {b}" in cells))
    ]:
        account.notices.append(
            f"Split at the comma, although the parts never occur apart: {listed(doubtful, 3)}. "
            "If that is one option, name it with --option."
        )
    return phrases


def read_checkbox(table: Table, at: int, options: Options, account: Account) -> Reading:
    options.allow("a checkbox question", *TABLE_OPTIONS, "column", "separator", "option", "top")
    if table.has_header:
        _check_unquoted(table)
    account.details.append(f"column {quoted(table.name(at))}")
    roll, ballots = split_cells(table.values[at], options, account)
    spare = [other for other in table.open_columns(options) if other != at]
    weighted, weights = table.weights(spare, options, account)
    table.report_ignored([at, *weighted], account)
    return account.finish(
        "checkbox", roll.names(account), [ballots[cell] for cell in table.columns[at]], weights
    )


def _check_unquoted(table: Table) -> None:
    """Answers that spill over into further cells would be lost."""
    named = max(at for at, header in enumerate(table.headers) if header)
    for at in range(named + 1, len(table.headers)):
        if table.values[at]:
            raise InputError(
                f"{table.place(at, table.values[at][0])} has more cells than the header. "
                "Put quotation marks round the answer, or add --layout lines."
            )
