"""Finds the header among the first rows, and names the columns by it.

The header starts at the first row that is about as wide as the table, unless that row is already a ballot.
It takes in the rows next to it that are unlike ballots: dates, questions, or the options under a question.
A heading that is missed here stays a ballot, where the checks find that its cells are no marks.
"""

import re

from varvote.core.errors import InputError
from varvote.formats.grid import SAMPLE, Row, cell_at, extent, filled
from varvote.formats.marks import ABSENT, NO, is_mark, named_values, spelling
from varvote.formats.tables import exporters, vocabulary
from varvote.formats.tables.plan import Plan, RowRole
from varvote.formats.words import fold, is_figure, lines_named, number, quoted


def plan_header(plan: Plan) -> None:
    """Set aside the title and the header, and make the columns."""
    top, end = given_header(plan) or _find_header(plan)
    rows = plan.rows[: end + SAMPLE]
    block = rows[top:end]
    labels: Row = ()
    if len(block) == 1 and _is_label_row(block[0], rows[end:]):
        labels = rows[end]
        end += 1
    if block and end < len(rows) and exporters.is_import_row(rows[end]):
        end += 1
    lines = plan.set_aside({at: RowRole.TITLE if at < top else RowRole.HEADER for at in range(end)})
    if title := lines[:top]:
        if top > 5 or not block or any(filled(row) > 1 for row in rows[:top]):
            plan.notice(f"Skipped {lines_named(title)} as a title. If not, see --header-row.")
        else:
            plan.account.details.append(f"skipped the title on {lines_named(title)}")
    if not block and plan.options.header_row is None and _is_yes_and_no(rows[top]):
        plan.notice(f"Line {plan.lines[0]} counts as a ballot. If it names the options, see --header-row.")
    if not plan.rows:
        raise InputError("No ballots found below the header. If it is a ballot itself, add --header-row 0.")
    plan.exporter = exporters.recognise(sum(block, labels))
    if len(block) == 1 and _is_one_short(block[0], rows[end:], plan):
        plan.was_header_short = True
        plan.account.details.append("the header is one cell short, so the first column names the rows")
        block = [("", *block[0])]
    plan.make_columns(max(block, key=extent, default=()))
    for column in plan.columns:
        column.label = cell_at(labels, column.at)
    if len(block) > 1:
        _stack_headings(plan, block, rows[end:])


def given_header(plan: Plan) -> tuple[int, int] | None:
    """The places of the header's first row and of the row after it, if they need no inference."""
    line = plan.options.header_row
    if plan.grid.is_headed:
        return 0, 1
    if not line:
        return None if line is None else (0, 0)
    if line not in plan.lines:
        raise InputError(f"No filled row starts on line {line}. Correct --header-row.")
    return plan.lines.index(line), plan.lines.index(line) + 1


def _find_header(plan: Plan) -> tuple[int, int]:
    rows = plan.rows[:SAMPLE]
    named = named_values(plan.options)

    def has_marks(row: Row) -> bool:
        return any(is_mark(cell) or spelling(cell) in named for cell in row if cell)

    top = first_wide_row(rows)
    wanted = plan.options.column
    if (wanted is None or wanted.isdecimal()) and _is_ballot(rows[top], rows[top + 1 :], named):
        while top and _is_ballot(rows[top - 1], rows[top:], named):
            top -= 1
        return top, top
    end = top + 1
    is_marked = any(map(has_marks, rows[end:]))
    while end < len(rows) - 1 and _continues_header(rows[top:end], rows[end], rows[end + 1 :], is_marked):
        end += 1
    while top and not has_marks(rows[top - 1]) and not _is_tally(rows[top - 1], rows[top:end]):
        # Headings stand above the answers, or above a blank corner. A title starts above the voters' names.
        is_answered = 0 in echoing(rows[top], rows[end:]) or all(is_mark(row[0]) for row in rows[end:][:5])
        heads_voters = not rows[top][0] and vocabulary.is_voter(rows[top - 1][0])
        adjoins = plan.lines[top] == plan.lines[top - 1] + 1
        if rows[top - 1][0] and not (heads_voters or (adjoins and is_answered)):
            break
        top -= 1
    return top, end


def first_wide_row(rows: list[Row]) -> int:
    """The first row below any title, tallies, and facts such as 'Exported, 3 May'."""
    usual = sorted(map(extent, rows))[len(rows) * 3 // 4]
    for at, row in enumerate(rows[:10]):
        cells = list(filter(None, row))
        if len(cells) > 1 and extent(row) >= usual and all(map(vocabulary.is_known_heading, cells)):
            return at  # such as 'voter, candidate', which may be no wider than the facts above it
        if len(cells) > 2 or any(map(is_mark, cells)):
            break
    for at, row in enumerate(rows[:40]):
        is_lone = filled(row) < 2 <= usual and not extent(row) == usual == 2  # unless beside a blank corner
        if is_lone or 2 * extent(row) <= usual:
            continue
        is_pair = extent(row) == 2 < usual and not vocabulary.is_known_heading(row[1])
        wider = next((later for later in rows[at + 1 : at + 12] if extent(later) > extent(row)), None)
        is_fact = (is_pair or row[0].endswith(":")) and wider and not _is_mostly_marks(wider)
        if is_fact and not any(map(is_mark, filter(None, row))):
            continue
        if not _is_tally(row, rows[at + 1 : at + 8]):
            return at
    return 0


def echoing(header: Row, rows: list[Row]) -> list[int]:
    """The places at which every cell repeats the header's text or is blank."""
    places = []
    for at, text in enumerate(header):
        words = set(map(spelling, {cell_at(row, at) for row in rows})) - ABSENT
        if not is_mark(text) and words == {spelling(text)}:
            places.append(at)
    return places


def _is_yes_and_no(row: Row) -> bool:
    return len(set(row)) == len(row) > 2 and all(cell.isalpha() and is_mark(cell) for cell in row[1:])


def _is_mostly_marks(row: Row) -> bool:
    return 2 * sum(map(is_mark, filter(None, row))) > filled(row)


def _is_tally(row: Row, below: list[Row]) -> bool:
    """A label and figures, which some sheets keep above the header."""
    labels = [cell for cell in row if cell and not is_figure(cell)]
    if len(labels) != 1 or filled(row) < 2:
        return False
    if vocabulary.is_summary(labels[0]) or vocabulary.is_about_voter(labels[0]):
        return vocabulary.is_summary(labels[0])
    # Otherwise the figures may be the candidates' names, unless a row of names follows.
    names = [other for other in below if not any(is_mark(cell) or is_figure(cell) for cell in other if cell)]
    are_marks = all(is_mark(cell) for cell in row if cell != labels[0])
    return not are_marks and any(len(set(other) - {""}) >= max(filled(row), 3) for other in names)


def _is_ballot(row: Row, below: list[Row], named: set[str]) -> bool:
    """Whether the row is like those below it, so that the table has no header."""
    below = [other for other in below if not vocabulary.is_summary(other[0])]
    start = 0 if len(row) == 1 or (row[0] and is_mark(row[0])) else 1  # past the voter's name
    words = [spelling(cell) for cell in row[start:] if cell]
    if not words or vocabulary.is_known_heading(row[0]):
        return False
    has_repeats = len(set(words)) < len(words)
    firsts = {other[0] for other in below}
    are_named = "" not in firsts and (len(firsts) == len(below) or not any(map(is_mark, firsts)))
    if not row[0] and below and are_named and not has_repeats:
        return False  # a blank corner, even beside options called Yes and No, or 0 and 1
    later = set(map(spelling, {cell for other in below for cell in other[start:]}))
    if all(map(is_mark, words)):
        are_usual = set(words) <= later | NO | {"1"} and not (later | {"0", "1"}).isdisjoint(words)
        return has_repeats or len(words) == 1 or are_usual
    if all(number(word) is not None for word in words):
        return has_repeats or not all(map(is_mark, later))
    stems = {other[0].rstrip("0123456789") for other in [row, *below[:5]]}
    if extent(row) == 2 and row[0][-1:].isdigit() and len(stems) == 1 and not all(map(is_mark, later)):
        return True  # an id like those below it, such as v1
    if any(map(vocabulary.is_known_heading, row)) or echoing(row, below):
        return False
    if 2 * sum(map(_is_mostly_marks, below)) >= len(below) and not any(map(is_mark, words)):
        return False
    if 2 * sum(is_mark(word) or word in named for word in words) > filled(row) and has_repeats:
        return True
    return _recurs_below(row, below)


def _recurs_below(row: Row, below: list[Row]) -> bool:
    """Whether a row of texts holds the answers that others give too."""
    recurring = 0
    for at, cell in enumerate(row):
        column = {fold(cell_at(other, at)) for other in below}
        choices = {part.strip() for other in column for part in re.split("[;,|]", other)}
        own = {fold(part) for part in re.split("[;,|]", cell) if not is_mark(part)}
        if own & choices and (len(own) > 1 or choices != column):
            return True  # a checkbox answer like those below it
        recurring += bool(cell) and fold(cell) in column
    return 2 * recurring >= filled(row)


def _continues_header(block: list[Row], row: Row, below: list[Row], is_marked: bool) -> bool:
    """Whether the row holds days, times or options. `is_marked` says that the table has marks."""
    above = block[-1]
    cells = [cell for cell in row if cell]
    voter_at = next((at for at, cell in enumerate(above) if vocabulary.is_voter(cell)), 0)
    lacks_voter = not cell_at(row, voter_at) and any(cell_at(other, voter_at) for other in below[:4])
    exporter = exporters.recognise(above + row)
    if exporter is exporters.SURVEYMONKEY:
        return lacks_voter and len(block) == 1
    if exporter is exporters.DOMINION:
        return exporters.recognise(row) is exporter
    if not cells or any(cell.endswith("%") for cell in cells):
        return False
    is_fuller = filled(above[1:]) < filled(row[1:])
    if _is_mostly_marks(row):
        # Options such as Yes and No look like a ballot, but no later row departs from them.
        is_kept = all(cell_at(other, at) in ("", row[at]) for other in below for at in _filled_places(row))
        return lacks_voter and is_fuller and is_kept and len(set(cells)) == len(cells) > 1
    if echoing(row, below):
        return (lacks_voter or is_fuller) and not echoing(above, [row, *below])
    if not is_marked or (any(map(is_mark, cells)) and not is_fuller):
        return False
    if all(is_figure(cell) and not vocabulary.holds_time(cell) for cell in cells):
        return lacks_voter and is_fuller  # the days of a month, as opposed to totals
    times = [cell for cell in (*above[1:], *row[1:]) if cell]
    if filled(above[1:]) == filled(row[1:]) and all(map(vocabulary.holds_time, times)):
        return True  # Nextcloud's 'from' and 'to', in any language
    return lacks_voter or (is_fuller and len(cells) > 2 and not any(map(is_figure, cells)))


def _filled_places(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row) if cell]


def _is_label_row(header: Row, rows: list[Row]) -> bool:
    """Whether the first of the rows spells out the questions whose codes are the header, as in Qualtrics."""
    if len(rows) < 2 or exporters.is_import_row(rows[0]):
        return False
    row, below = rows[0], rows[1:]
    if exporters.is_import_row(below[0]):
        return True
    if filled(row) < filled(header) or any(is_figure(cell) or is_mark(cell) for cell in row if cell):
        return False
    above_figures = 0
    for at in _filled_places(row):
        column = {cell_at(other, at) for other in below} - {""}
        if row[at] in column:
            return False
        above_figures += bool(column) and all(cell[0].isdigit() for cell in column) and row[at][0].isalpha()
    has_codes = any(re.match(r"[QV]\d", cell) for cell in header) or exporters.recognise(header).name
    return bool(has_codes and above_figures)


def _is_one_short(header: Row, rows: list[Row], plan: Plan) -> bool:
    """R's write.table starts each row with its name, and gives that column no heading."""
    if plan.grid.from_sheet or not header[0] or {len(row) for row in rows} != {len(header) + 1}:
        return False
    firsts = {row[0] for row in rows}
    if len(firsts - {""}) < len(rows) and all(map(is_mark, firsts)):
        return False
    if vocabulary.is_about_voter(header[0]):  # then the column that it heads must be the second
        return not any(is_mark(row[1]) for row in rows[2:] or rows) and all(map(str.isdecimal, firsts))
    if not any(row[-1] for row in rows) and not any(map(is_mark, firsts)):  # or a delimiter ends each row
        plan.notice(
            f"{quoted(header[0])} was taken to head the voters' names, although the header is one cell "
            "short. If it is a candidate, put an empty cell before it."
        )
    return any(row[-1] for row in rows)


def _stack_headings(plan: Plan, block: list[Row], below: list[Row]) -> None:
    """Name the columns by a header of several rows: the parts of a date, or a question above its options."""
    if plan.exporter is exporters.DOMINION and len(block) > 2:
        # Its last row holds the candidates' parties, and the headings of its own columns.
        own = tuple(cell if plan.exporter.writes(cell) else "" for cell in block[-1])
        block = [block[-3], tuple(cell_at(block[-2], at) or cell for at, cell in enumerate(own))]
    lowest = [cell for cell in block[-1][1:] if cell]
    starts = [cell for cell in block[0][1:] if cell]
    if (
        len(block) == 2
        and block[1][0]
        and len(set(starts)) == len(lowest)
        and all(map(vocabulary.holds_time, starts))
    ):
        block = block[:1]  # 'from' and 'to': the start alone names each option
    upper = [_spread(row, len(plan.columns)) for row in block[:-1]]
    are_joined = bool(upper) and not plan.exporter.name and _are_dates(block, lowest, below)
    for column in plan.columns:
        own_cells = [cell_at(row, column.at) for row in block]
        question = upper[-1][column.at] if upper else ""
        column.heading = next(filter(None, reversed(own_cells)), "")
        if are_joined and column.heading:
            column.heading = " ".join(filter(None, [row[column.at] for row in upper] + own_cells[-1:]))
        elif fold(column.heading) in ("response", "open-ended response"):  # SurveyMonkey's lone columns
            column.heading = question
        elif question and own_cells[-1]:
            column.question, column.option = question, own_cells[-1]


def _are_dates(block: list[Row], lowest: list[str], below: list[Row]) -> bool:
    """Whether the header's rows are the parts of one name, as a month, a day and a time are."""
    upper_text = " ".join(cell for row in block[:-1] for cell in row)
    if "?" in upper_text or echoing(block[-1], below):
        return False
    if all(re.search(r"\d", text) for text in (upper_text, *lowest)):
        return True
    # Mornings and evenings recur under each day, and need the day to tell them apart.
    distinct = len(set(lowest))
    return distinct < len(lowest) and (3 * distinct <= 2 * len(lowest) or vocabulary.holds_time(upper_text))


def _spread(row: Row, width: int) -> list[str]:
    """A merged cell is exported once, and spans the blanks to its right."""
    cells = [cell_at(row, 0)]
    for at in range(1, width):
        cells.append(cell_at(row, at) or cells[-1])
    return cells
