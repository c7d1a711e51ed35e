"""Rows in the body of a table that are not voters: totals, footers and repeated headers."""

import re
from dataclasses import replace

from varvote.formats import roles
from varvote.formats.grid import Row, filled
from varvote.formats.marks import YES, is_mark, spelling
from varvote.formats.reading import Account
from varvote.formats.table import Table
from varvote.formats.words import is_figure, lines_named, number, quoted

_EDGE = 25
_SUMMARY_START = re.compile(
    r"(?i)(grand|sub|vote|column|tot|count|sum|som|tally|gesamt|anzahl|percent|pct|[%#]|average|mean|approvals|result|score)"
)
_SUMMARY_WORD = re.compile(r"(?i)\b(totals?|count|sum|tally|percent\w*|average|needed|ballots|votes)\b|%")
_FOOTER = re.compile(
    r"(?i)(source|notes?|generated|exported|created|printed|last updated|page|end of)\b.*[ :]|[*©]|\(?\d+ rows"
)


def without_extra_rows(table: Table, account: Account) -> tuple[Table, list[tuple[int, Row]]]:
    """The table of voters, and the rows of totals with their lines."""
    rows, n = table.rows, len(table.rows)
    middle = rows[n // 2 - min(n // 2, 100) : n // 2 + 100]
    marked = [row for row in middle if any(is_mark(cell) for cell in row[1:] if cell)]
    in_words = (
        2 * sum(any(c and is_mark(c) and not is_figure(c) for c in row[1:]) for row in marked)
        >= len(marked)
        > 0
    )
    header = tuple(table.headers)
    repeats_header = table.has_header and not table.questions and bool(marked)
    extra: set[int] = set()
    doubtful = []
    for at, row in enumerate(rows):
        label = row[0] or next(filter(None, row), "") if row else ""
        if (_SUMMARY_START.match(label) and roles.is_summary(label) and _holds_figures(row, label)) or (
            repeats_header
            and row[:1] == header[:1]
            and row[: len(header)] == header
            and not _is_all_marks(row)
        ):
            extra.add(at)
        elif min(at, n - 1 - at) < _EDGE and _seems_summary(row, label, in_words):
            doubtful.append(at)
    # Where most rows hold figures, they are points or ranks.
    if 2 * len(doubtful) <= min(n, 2 * _EDGE) and marked:
        extra.update(doubtful)
    last = n - 1
    while last > 0 and (last in extra or _is_footer(table, last)):
        extra.add(last)
        last -= 1
    if last > 1 and _is_column_sums(table, last, extra):
        extra.add(last)
    if not extra or len(extra) == n:
        return table, []
    dropped = sorted(extra)
    label = next(filter(None, rows[dropped[0]]))
    account.notices.append(
        f"Not counted as voters: the totals, headings or notes on "
        f"{lines_named([table.lines[at] for at in dropped])} ({quoted(label)})."
    )
    kept = [at for at in range(n) if at not in extra]
    voters = replace(table, rows=[rows[at] for at in kept], lines=[table.lines[at] for at in kept])
    is_total = re.compile(r"(?i)(grand )?(totals?|count|sum)( votes)?:?").fullmatch
    return voters, [(table.lines[at], rows[at]) for at in dropped if is_total(rows[at][0])]


def _is_all_marks(row: Row) -> bool:
    return all(map(is_mark, row[1:]))


def _holds_figures(row: Row, label: str) -> bool:
    cells = [cell for cell in row if cell and cell != label]
    return 2 * sum(map(is_figure, cells)) >= len(cells) and (bool(cells) or len(row) > 1)


def _seems_summary(row: Row, label: str, in_words: bool) -> bool:
    cells = [cell for cell in row[1:] if cell]
    figures = [cell for cell in cells if is_figure(cell)]
    if not figures or any(is_mark(cell) and not is_figure(cell) for cell in cells):
        return False
    if 2 * sum(cell.endswith("%") or cell.startswith("=") for cell in cells) > len(cells):
        return True
    is_labelled = bool(_SUMMARY_WORD.search(label))
    if in_words:
        # One figure may be a voter's own total or date, beside a ballot left blank.
        is_varied = len(figures) > 1 and 2 * len(figures) >= len(row) - 1 and set(figures) != {"0"}
        return is_labelled or (is_varied and len(figures) == len(cells) and not is_figure(row[0]))
    return is_labelled and not all(map(is_mark, figures))


def _is_footer(table: Table, at: int) -> bool:
    row = table.rows[at]
    if filled(row) != 1 or not row[0] or is_mark(row[0]) or len(table.headers) < 2:
        return False
    firsts = [other[0] for other in table.rows[: min(at, 5)] if other]
    if is_figure(row[0]):
        return False
    if _FOOTER.match(row[0]):
        return True
    is_longer = len(row[0].split()) > max((len(first.split()) for first in firsts), default=0) + 2
    stands_apart = table.lines[at] - 1 in table.blank_lines
    return (all(map(is_figure, firsts)) and " " in row[0]) or (is_longer and stands_apart)


def _is_column_sums(table: Table, last: int, extra: set[int]) -> bool:
    """A last row with no telling label, whose numbers are the approvals above it."""
    row = table.rows[last]
    stated = {at: value for at, cell in enumerate(row) if (value := number(cell)) is not None}
    if not is_mark(table.rows[0][0] if table.rows[0] else ""):
        stated.pop(0, None)
    if len(stated) < 2:
        return False
    lost_its_label = not row[0] and all(other and other[0] for other in table.rows[:last])
    if max(stated.values()) < 2 and not lost_its_label:
        return False
    above = [other for at, other in enumerate(table.rows[:last]) if at not in extra]
    agreeing = 0
    for at, value in stated.items():
        if all(is_mark(other[at]) for other in above[:50] if at < len(other)):
            if value != sum(at < len(other) and spelling(other[at]) in YES for other in above):
                return False
            agreeing += 1 + (value > 1 or lost_its_label) * len(stated)
    return agreeing > len(stated) + 1
