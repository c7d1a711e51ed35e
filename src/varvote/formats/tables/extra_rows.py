"""Rows in the body of a table that are not voters: totals, footers and repeated headers."""

import re
from dataclasses import replace

from varvote.formats.reading import Account
from varvote.formats.tables import roles
from varvote.formats.tables.grid import Row, cell_at, filled
from varvote.formats.tables.marks import YES, is_mark, spelling
from varvote.formats.tables.table import Table
from varvote.formats.words import is_figure, lines_named, number, quoted

_YES_WORDS = YES - {"1"}
_EDGE = 25  # rows at each end that may be summaries under any label
_SUMMARY_START = re.compile(
    r"(?i)grand|sub|vote\b|votes|column|tot|count|sum|som|tally|gesamt|anzahl|percent|pct|[%#]|average|mean"
    r"|approvals|result|score"
)
_SUMMARY_WORD = re.compile(r"(?i)\b(totals?|count|sum|tally|percent\w*|average|needed|ballots|votes)\b|%")
_TOTAL = re.compile(r"(?i)(grand )?(totals?|count|sum)( votes)?:?")
_FOOTER = re.compile(
    r"(?i)(source|notes?|generated|exported|created|printed|last updated|page|end of)\b.*[ :]"
    r"|[*©]|\(?\d+ rows"
)


def without_extra_rows(table: Table, account: Account) -> tuple[Table, list[tuple[int, Row]]]:
    """The table of voters, and the rows of totals with their lines."""
    rows, n = table.rows, len(table.rows)
    label_at = next((at for at, header in enumerate(table.headers) if roles.is_voter(header)), 0)
    extra = _summaries(table, label_at)
    is_units = any(rows[0]) and all(re.fullmatch(r"-?|\(\D+\)", cell) for cell in rows[0])
    if is_units and roles.is_voter(table.headers[label_at]):
        extra.add(0)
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
    totals = [at for at in dropped if _TOTAL.fullmatch(cell_at(rows[at], label_at))]
    return voters, [(table.lines[at], rows[at]) for at in totals]


def _summaries(table: Table, label_at: int) -> set[int]:
    rows, n = table.rows, len(table.rows)
    plain = [at for at, text in enumerate(table.headers) if at != label_at and not roles.is_about_voter(text)]

    def answers(row: Row) -> list[str]:
        return [row[at] for at in plain if at < len(row) and row[at]]

    middle = [answers(row) for row in rows[max(0, n // 2 - 50) : n // 2 + 50]]
    marked = [cells for cells in middle if any(map(is_mark, cells))]
    worded = sum(any(spelling(cell) in _YES_WORDS for cell in set(cells)) for cells in marked)
    in_words = 2 * worded >= len(marked) > 0 or (worded > 0 and not any("0" in cells for cells in marked))
    header = tuple(table.headers)
    may_repeat = table.has_header and marked and not table.questions and not all(map(is_mark, header[1:]))
    sure, doubtful = set(), set()
    for at, row in enumerate(rows):
        label = cell_at(row, label_at) or next(filter(None, row), "")
        if _SUMMARY_START.match(label) and roles.is_summary(label):
            cells = [cell for cell in answers(row) if cell != label]
            if 2 * sum(map(is_figure, cells)) >= len(cells) and len(header) > 1:
                sure.add(at)
        elif may_repeat and label == header[label_at] and row[: len(header)] == header:
            sure.add(at)
        elif marked and (at < _EDGE or at >= n - _EDGE):
            cells = answers(row)
            figures = list(filter(is_figure, cells))
            if not figures or any(spelling(cell) in _YES_WORDS for cell in cells):
                continue
            are_marks = all(map(is_mark, figures))
            are_computed = 2 * sum(cell[-1] == "%" or cell[0] == "=" for cell in figures) > len(cells)
            if are_computed or (_SUMMARY_WORD.search(label) and (in_words or not are_marks)):
                sure.add(at)
            elif in_words and not are_marks and len(figures) == len(cells) > max(1, len(plain) / 2 - 1):
                doubtful.add(at)
    # Where most rows hold figures, they are points or ranks.
    return sure | doubtful if 2 * len(doubtful) <= min(n, 2 * _EDGE) else sure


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
    stated = {at: value for at, value in stated.items() if not roles.is_about_voter(table.headers[at])}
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
