"""Finds the rows below the header that are no ballots: totals, shares, footers and repeated headers.

A row needs evidence to be set aside: a telling label, percentages, figures where ballots have words, or
sums that agree with the ballots. No flag changes that. A row without evidence stays a ballot and is checked.
"""

import re
from itertools import compress, filterfalse

from varvote.formats.grid import SAMPLE, Row, cell_at, filled
from varvote.formats.marks import YES, YES_IN_WORDS, is_mark, spelling
from varvote.formats.tables import vocabulary
from varvote.formats.tables.plan import Plan, RowRole
from varvote.formats.words import is_figure, lines_named, number, quoted

_EDGE = 25  # rows at each end that may be summaries under any label
_SECTION = re.compile(r"(?i)%|\b(ballots|votes|totals?)\b")  # in no voter's name
_FOOTER = re.compile(
    r"(?i)(source|notes?|generated|exported|created|printed|last updated|page|end of)\b.*[ :]"
    r"|[*©]|\(?\d+ rows"
)


def plan_summaries(plan: Plan) -> None:
    label_at = next((column.at for column in plan.columns if vocabulary.is_voter(column.heading)), 0)
    # Cells beside the table, which have no heading, say nothing of their rows.
    columns = [column for column in plan.columns if column.heading] or plan.columns
    answer_places = [c.at for c in columns if c.at != label_at and not vocabulary.is_about_voter(c.heading)]
    summaries = _summaries(plan, label_at, answer_places)
    notes = _repeated_headers(plan) | _footers(plan, summaries)
    if len(summaries | notes) == len(plan.rows):
        return
    lines = plan.set_aside(dict.fromkeys(notes, RowRole.NOTE) | dict.fromkeys(summaries, RowRole.SUMMARY))
    for end in (len(plan.rows) - 1, 0):
        if len(plan.rows) > 2 and _holds_sums(plan, end):
            lines += plan.set_aside({end: RowRole.SUMMARY})
    if lines:
        label = next(filter(None, plan.aside[min(lines)][1]), "")
        plan.notice(
            f"Not counted as voters: the totals, headings or notes on {lines_named(sorted(lines))} "
            f"({quoted(label)})."
        )


def _summaries(plan: Plan, label_at: int, answer_places: list[int]) -> set[int]:
    rows, n = plan.rows, len(plan.rows)

    def answers(row: Row) -> list[str]:
        return [row[at] for at in answer_places if at < len(row) and row[at]]

    # The rows in the middle show how ballots are written.
    middle = [set(map(spelling, set(answers(row)))) for row in rows[max(0, n // 2 - 50) : n // 2 + 50]]
    marked = [words for words in middle if any(map(is_mark, words))]
    worded = sum(not YES_IN_WORDS.isdisjoint(words) for words in marked)
    has_zeros = any("0" in words for words in marked)
    in_words = worded > 0 and (2 * worded >= len(marked) or not has_zeros)
    sure = set()
    doubtful = set()  # only figures, where the ballots are in words
    weak = set()  # such as a hinting label alone: a summary only if it stands next to one
    labels = [cell_at(row, label_at) or next(filter(None, row), "") for row in rows]
    telling = set(filter(vocabulary.SUMMARY_LABEL.fullmatch, filterfalse(str.isdecimal, set(labels))))
    labelled = set(compress(range(n), map(telling.__contains__, labels)))
    for at in labelled.union(range(n)[:_EDGE], range(n)[-_EDGE:]):
        row, label = rows[at], labels[at]
        if at in labelled:
            cells = [cell for cell in answers(row) if cell != label]
            if 2 * sum(map(is_figure, cells)) >= len(cells) and len(plan.columns) > 1:
                sure.add(at)
        else:
            cells = answers(row)
            if not marked or not YES_IN_WORDS.isdisjoint(map(spelling, set(cells))):
                continue
            figures = list(filter(is_figure, cells))
            are_counts = bool(figures) and (in_words or not all(map(is_mark, set(figures))))
            computed = sum(cell.endswith("%") or cell.startswith("=") for cell in figures)
            if 2 * computed > len(cells) or (are_counts and vocabulary.hints_at_summary(label)):
                sure.add(at)
            elif not cells and vocabulary.hints_at_summary(label):
                weak.add(at)
            elif in_words and len(figures) == len(cells) > max(1, len(answer_places) / 2 - 1):
                doubtful.add(at)
    if 2 * len(doubtful) <= min(n, 2 * _EDGE):  # where most rows hold figures, they are points or ranks
        sure |= {at for at in doubtful if not all(map(is_mark, answers(rows[at])))}
        weak |= doubtful
    return sure | {at for at in weak if {at - 1, at + 1} & sure or _SECTION.search(labels[at])}


def _repeated_headers(plan: Plan) -> set[int]:
    """The header again, as where two exports were joined, and a row of units under it."""
    header = tuple(column.heading for column in plan.columns)
    found = set()
    # Where cells repeat their option, or options are called Yes and No, a ballot may look like the header.
    is_distinct = vocabulary.is_known_heading(header[0]) or any(map(is_mark, filter(None, plan.rows[0])))
    if is_distinct and not all(map(is_mark, header[1:])):
        found = {
            at for at, row in enumerate(plan.rows) if row[0] == header[0] and row[: len(header)] == header
        }
    are_units = all(re.fullmatch(r"-?|\(\D+\)", cell) for cell in plan.rows[0])
    if are_units and plan.has_header and not any("-" in row for row in plan.rows[1:SAMPLE]):
        found.add(0)
    return found


def _footers(plan: Plan, summaries: set[int]) -> set[int]:
    """Lone sentences at the bottom, and what stands apart below the totals, as Doodle's comments do."""
    last = max(summaries, default=0)
    below = range(last + 1, len(plan.rows))
    is_closed = last > 1 and last - 1 not in summaries and plan.lines[last] + 1 in plan.grid.blank_lines
    if is_closed and not any(is_mark(cell) for at in below for cell in plan.rows[at][1:] if cell):
        return set(below)
    found = set()
    for at in reversed(range(1, len(plan.rows))):
        text = plan.rows[at][0]
        if at in summaries:
            continue
        if filled(plan.rows[at]) != 1 or is_mark(text) or is_figure(text) or len(plan.columns) < 2:
            break
        names = [row[0] for row in plan.rows[: min(at, 5)]]
        is_long = len(text.split()) > max(len(name.split()) for name in names) + 2
        stands_apart = plan.lines[at] - 1 in plan.grid.blank_lines
        is_unlike_ids = " " in text and all(map(is_figure, names))
        if not (_FOOTER.match(text) or (is_long and stands_apart) or is_unlike_ids):
            break
        found.add(at)
    return found


def _holds_sums(plan: Plan, end: int) -> bool:
    """Whether a first or last row with no telling label states the approvals in the other rows."""
    row = plan.rows[end]
    sample = [other for other in plan.rows[:50] if other is not row]
    # With no sum above 1 it may be a ballot, unless it alone has no name, or alone has a 1.
    lacks_name = not row[0] and end > 0 and all(other[0] for other in sample)
    is_unlike = lacks_name or ("1" in row[1:] and not any("1" in other[1:] for other in sample))
    numbers = {at: value for at, value in enumerate(map(number, row)) if value is not None}

    def is_marked(at: int) -> bool:
        is_answer = not vocabulary.is_about_voter(plan.columns[at].heading)
        return is_answer and all(is_mark(cell_at(other, at)) for other in sample)

    if not is_unlike and not any(value > 1 and is_marked(at) for at, value in numbers.items()):
        return False
    stated = {at: value for at, value in numbers.items() if is_marked(at)}
    others = plan.rows[:end] + plan.rows[end + 1 :]
    return len(stated) > 1 and all(
        value == sum(spelling(cell_at(other, at)) in YES for other in others) for at, value in stated.items()
    )
