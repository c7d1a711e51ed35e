"""A ballot to a line: the names of the approved candidates, perhaps after the voter's name or a count."""

import re
from collections import Counter
from collections.abc import Iterable

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.choices import count_cells, count_rows
from varvote.formats.grid import SAMPLE, Row, extent, filled
from varvote.formats.marks import ABSENT, is_mark, spelling
from varvote.formats.options import TABLE_OPTIONS
from varvote.formats.tables import exporters, vocabulary
from varvote.formats.tables.headers import echoing, first_wide_row, given_header
from varvote.formats.tables.plan import Plan, Role, RowRole, assign
from varvote.formats.words import fold, is_figure, number, quoted

_PIECES = re.compile("[,;|]|: ")
_NAMED_LINE = re.compile(r"[^:]{1,60}:(?:\s+|$)(.*)", re.S)


def _names(rows: Iterable[Row]) -> set[str]:
    return set(map(fold, {cell for row in rows for cell in row if cell}))


def _pieces(rows: Iterable[Row]) -> set[str]:
    return {piece.strip() for name in _names(rows) for piece in _PIECES.split(name)}


def _is_slot(heading: str) -> bool:
    return vocabulary.is_slot(heading) or vocabulary.is_rank(heading)


def _is_header(row: Row) -> bool:
    is_known = all(vocabulary.is_known_heading(cell) or _is_slot(cell) for cell in row if cell)
    return is_known or (sum(map(_is_slot, row)) > 1 and any(map(vocabulary.is_about_voter, row)))


def _repeats_within(rows: list[Row]) -> int:
    """How many rows hold a cell twice, as marks do and names do not."""
    named = [[cell for cell in row if spelling(cell) not in ABSENT] for row in rows]
    return sum(len(set(cells)) < len(cells) for cells in named)


def looks_like_lists(plan: Plan) -> bool:
    """In a table a cell's column gives its meaning. In lists, rows differ in length and names wander."""
    options, rows = plan.options, plan.rows[:SAMPLE]
    # --column asks for a table, unless it names the lone heading above the lists.
    wants_table = options.column is not None and (options.column.isdecimal() or extent(rows[0]) > 1)
    if wants_table or options.approve or options.min_points is not None:
        return False
    if max(map(extent, rows)) <= 1:
        return not plan.grid.is_headed and not all(is_mark(row[0]) for row in rows[1:] or rows)
    start = 0 if plan.grid.is_headed else first_wide_row(rows)
    first, rest = rows[start], rows[start + 1 :]
    if not rest:
        return bool(start or plan.counts) and not _is_header(first) and not all(map(is_mark, first))
    if plan.grid.is_headed or (_is_header(first) and not _names([first]) & _names(rest)):
        return _has_slots(first, rest)
    known = _names([first, *rest])
    body = [row for row in rows[:start] if fold(row[0]) in known] + rest  # less any title
    return not _has_table_signs(first, rest) and _has_list_signs(first, body, bool(plan.counts))


def _has_table_signs(first: Row, rest: list[Row]) -> bool:
    rows = [first, *rest]
    has_gaps = any(filled(row) < extent(row) for row in rows)
    is_echoed = vocabulary.is_voter(first[0]) and bool(echoing(first, rest))
    is_headed = sum(map(vocabulary.is_about_voter, first)) > 1 or exporters.recognise(first).name
    # A column that only ever says yes or no names no candidates.
    columns = [set(map(spelling, cells)) for cells in zip(*rest, strict=False)] if len(rest) > 2 else []
    has_values = any(words <= {"0", "1", "yes", "no", "true", "false"} for words in columns[2:])
    return has_gaps or is_echoed or bool(is_headed) or has_values or 5 * _repeats_within(rows) > len(rows)


def _has_list_signs(first: Row, others: list[Row], has_counts: bool) -> bool:
    rows = [first, *others]
    names, answers = _names(rows), [cell for row in others for cell in row[1:] if cell]
    is_ragged = len(set(map(extent, rows))) > 1
    is_uneven = len(set(map(len, others))) > 1  # which a spreadsheet's rows never are
    recurs = bool(_names([first]) & _names(others))  # which a header's cells never do
    if all(number(name) is not None for name in names):
        return is_ragged and not (_repeats_within(rows) and all(map(is_mark, answers)))
    if answers and 2 * sum(is_mark(cell) or is_figure(cell) for cell in answers) >= len(answers):
        # Candidates may be called x and y, or 1 and 2.
        are_names = {"x", "y"} <= names or (is_uneven and not all(map(is_mark, answers)))
        return recurs and are_names and not vocabulary.is_voter(first[0])
    if any(map(vocabulary.is_known_heading, first)) and not recurs:
        return False
    starts = tuple(row[0] for row in rows)
    is_numbered = all(map(str.isdecimal, starts)) and len(set(starts)) == len(starts)
    if has_counts or (is_numbered and _pieces(rows) == names):
        return True
    if is_ragged:
        return recurs or is_uneven or len(first) != len(others[0]) or extent(first) < max(map(extent, others))
    # Rows of two whose columns share no name may be voter and candidate.
    wanders = bool(_names([starts]) & _names(row[1:] for row in rows))
    return recurs and (wanders or extent(first) > 2 or len(set(rows)) < len(rows))


def _has_slots(header: Row, rows: list[Row]) -> bool:
    """Whether the header is like 'voter, choice 1, choice 2', or like 'voter, approves' above longer rows."""
    if max(map(extent, rows)) > extent(header):
        last = header[extent(header) - 1]
        is_open = vocabulary.is_answer(last) or vocabulary.is_candidate(last) or vocabulary.is_slot(last)
        return is_open and not all(is_mark(cell) for row in rows for cell in row[1:])
    slots = [at for at, cell in enumerate(header) if _is_slot(cell)]
    if len(slots) < 2:
        return False
    cells = [row[slots[0] : slots[-1] + 1] for row in rows]
    words = _names(cells)
    if 5 * _repeats_within(cells) > len(cells) or all(map(is_mark, words)):
        return False
    # Numbers under 'Candidate 1' are points, and under 'Choice 1' they are candidates.
    may_be_points = vocabulary.is_candidate(header[slots[0]].rstrip("0123456789 #"))
    return not (may_be_points and all(is_mark(word) or is_figure(word) for word in words))


def plan_list_rows(plan: Plan) -> None:
    plan.options.allow("a ballot to a line", *TABLE_OPTIONS, "separator", "option", "top", "column")
    top, end = given_header(plan) or _find_header(plan)
    header = plan.rows[top] if end > top else ()
    roles = {at: RowRole.TITLE if at < top else RowRole.HEADER for at in range(end)}
    last = plan.rows[-1]
    if vocabulary.is_summary(last[0]) and all(map(is_figure, filter(None, last[1:]))):
        roles[len(plan.rows) - 1] = RowRole.SUMMARY
        plan.notice(f"Not counted as a voter: the totals on line {plan.lines[-1]}.")
    plan.set_aside(roles)
    if plan.options.top is None and any(map(vocabulary.is_rank, header)):
        raise InputError(
            "The header names ranks, not approvals. To approve each voter's first K places, add --top K."
        )
    plan.rows = [_bare_list(row) if row[0][:1] in "{[" or "#" in "".join(row) else row for row in plan.rows]
    has_labels = extent(header) > 1 and any(map(vocabulary.is_about_voter, header))
    if plan.rows and not has_labels and all(_NAMED_LINE.fullmatch(row[0]) for row in plan.rows):
        plan.rows = [(row[0].partition(":")[2].strip(), *row[1:]) for row in plan.rows]
        plan.notice("The text before each colon was taken as the voter's name.")
    plan.make_columns(header)


def _bare_list(row: Row) -> Row:
    """Without a comment at its end, or brackets round it."""
    if " # " in "".join(row):
        row = tuple(re.split(r" +# +(?=\D)", "\0".join(row))[0].split("\0"))
    if not row[0].startswith(("{", "[")):
        return row
    cells = list(filter(None, row))
    if cells[0][0] + cells[-1][-1] not in ("{}", "[]"):
        return row
    cells[0] = cells[0][1:]
    cells[-1] = cells[-1][:-1]
    return tuple(cell.strip("' ") for cell in cells)


def _find_header(plan: Plan) -> tuple[int, int]:
    """The places of the header and of the first ballot. Only a row that no other repeats can be above it."""
    rows, wanted = plan.rows[:5000], plan.options.column
    unique = 0  # how many lone cells at the top never recur
    header_at = None
    while unique < min(5, len(rows) - 1) and not _pieces([rows[unique]]) & _pieces(rows[unique + 1 :]) - {""}:
        row = rows[unique]
        is_named = wanted is not None and fold(wanted) in fold(row[0])
        is_question = filled(row) == 1 and row[0].endswith(("?", ":"))
        if is_named or (any(row) and _is_header(row)) or (is_question and header_at is None):
            header_at = unique
        if filled(row) != 1 or plan.lines[unique] in plan.counts:
            break
        unique += 1
    if header_at is not None:
        plan.account.details.append(f"header on line {plan.lines[header_at]}")
        return header_at, header_at + 1
    if wanted is not None:
        raise InputError(f"No header {quoted(wanted)} stands above these ballots. Leave --column out.")
    if not unique and len(rows) > 5 and not _pieces(rows[:1]) & _pieces(rows[1:]) and not plan.counts:
        plan.notice(f"No name on line {plan.lines[0]} recurs. If it is a header, see --header-row.")
    for at in range(unique):
        line, text = plan.lines[at], quoted(rows[at][0])
        if not _is_title(plan, at):
            plan.notice(
                f"Line {line}, {text}, counts as a ballot, although no other names it. "
                f"If it is a header, add --header-row {line}."
            )
            return at, at
        plan.notice(f"Skipped line {line}, {text}, as a title. If it is a ballot, add --header-row 0.")
    return unique, unique


def _is_title(plan: Plan, at: int) -> bool:
    """Whether a lone cell that never recurs is longer than a name, stands apart, or is the odd one out."""
    text, later = plan.rows[at][0], plan.rows[at + 1 : 5000]
    lengths = sorted(len(name.split()) for name in _pieces(later)) or [0]
    stands_apart = plan.lines[at] + 1 in plan.grid.blank_lines and " " in text
    if len(text.split()) > lengths[len(lengths) // 2] + 1 or stands_apart or plan.counts:
        return True
    if at:
        return ":" in text
    if all(filled(row) == 1 for row in later) and any(_PIECES.search(row[0]) for row in later):
        return not _PIECES.search(text)
    uses = Counter(fold(cell) for row in later for cell in row if cell)
    return len(later) >= 6 and 10 * list(uses.values()).count(1) <= len(later)


def plan_list_columns(plan: Plan) -> None:
    columns = plan.having(None, Role.EMPTY)
    headed = [column for column in plan.columns if column.heading]
    labels = [column for column in headed if len(headed) > 1 and vocabulary.is_about_voter(column.heading)]
    if labels and labels[-1] is headed[-1] and vocabulary.is_answer(labels[-1].heading):
        labels.pop()  # 'votes' above the names is no count of them
    if sum(_is_slot(column.heading) for column in headed) > 1:
        labels = [column for column in headed if not _is_slot(column.heading)]
    elif not labels and len(columns) == len(plan.columns) > 1 and _starts_with_voters(plan):
        labels = columns[:1]
        assign(labels, Role.VOTER)
    assign([column for column in columns if column not in labels], Role.CHOICES)
    if plan.options.top is not None:
        plan.account.details.append(f"approving the first {counted(plan.options.top, 'place')}")


def _starts_with_voters(plan: Plan) -> bool:
    firsts = [fold(row[0]) for row in plan.rows[:5000] if row]
    others = _names(row[1:] for row in plan.rows[:5000])
    is_numbered = all(first[-1:].isdigit() for first in firsts)
    if all(map(str.isdecimal, firsts)) and not any(map(is_figure, others)) and not plan.counts:
        return True  # or with counts: the checks settle that
    if len(set(firsts)) < len(firsts) or others.intersection(firsts) or plan.counts:
        return False
    if len(firsts) < 3 and not (is_numbered and len(firsts) > 1 and not all(n[-1].isdigit() for n in others)):
        return False
    if plan.options.layout is None and (len(firsts) >= 5 or is_numbered):
        plan.notice(
            "The first cell of a line never recurs, so it was taken as the voter's name. "
            "If it is a candidate, add --layout lines."
        )
        return True
    plan.notice("The first cell of a line never recurs. If it names the voter, add --ignore-column 1.")
    return False


def count_lists(plan: Plan) -> tuple[list[str], list[int]]:
    """The candidates, and each row's ballot as a bit mask."""
    options, columns = plan.options, plan.having(Role.CHOICES)
    rows = plan.rows
    if len(columns) < len(plan.columns):
        rows = list(zip(*(column.cells for column in columns), strict=True)) or [()] * len(rows)
    rows = [tuple(filter(None, row)) if "" in row else row for row in rows]
    if max(map(len, rows), default=0) > 1:
        return count_rows(rows, plan.lines, options, plan.account)
    cells = ["".join(row) for row in rows]
    return count_cells(cells, options, plan.account, None, is_typed=not plan.grid.from_sheet)
