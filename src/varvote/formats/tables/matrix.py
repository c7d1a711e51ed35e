"""A voter to a row and a candidate to a column, whose cells are marks, points, or the option's own text."""

from collections import Counter
from collections.abc import Iterator, Set
from itertools import islice

from varvote.core.errors import InputError
from varvote.formats.limits import check_shape
from varvote.formats.marks import ABSENT, NO, YES, ballot_masks, is_mark, named_values, spelling
from varvote.formats.options import TABLE_OPTIONS, VALUE_OPTIONS
from varvote.formats.tables import vocabulary
from varvote.formats.tables.plan import Column, Plan, Role, assign
from varvote.formats.words import fold, number, quoted, tidy

_UNTICKED = ABSENT | {"0", "-99"}  # beside cells that repeat their option


def plan_matrix(plan: Plan, columns: list[Column], title: str) -> None:
    """Give roles to the columns of one question. `title` is blank for a plain matrix."""
    if title:
        plan.account.details.append(f"question {quoted(title)}")
    if texts := echoed_texts(columns, plan):
        plan.options.allow("a checkbox question with a column to an option", *TABLE_OPTIONS, "column")
        _plan_echoes(plan, columns, texts)
    else:
        plan.options.allow("a matrix", *TABLE_OPTIONS, *VALUE_OPTIONS, "column")
        assign(filter(is_write_in, columns if title else []), Role.WRITE_IN)
        columns = [column for column in columns if column.role is None]
        # A question's ratings in words are no marks, but the check will ask which of them approve.
        answers = answer_columns(plan, columns) or (columns if title else [])
        assign(_totals(plan, answers), Role.TOTAL)
        assign([column for column in answers if column.role is None], Role.CANDIDATE)
        if title and columns and columns[-1].role is None and columns[-1].option:
            columns[-1].role = Role.WRITE_IN  # 'Other', in a language unknown here
    candidates = plan.having(Role.CANDIDATE)
    if not candidates:
        raise InputError("No column holds marks such as 1 or x. Name the approving value with --approve.")
    check_shape(len(plan.rows), len(candidates))
    are_codes = all(column.option.isdecimal() and not column.label for column in candidates)
    for place, column in enumerate(candidates, 1):
        if not plan.has_header:
            column.candidate = str(place)
        elif title and not are_codes:
            column.candidate = column.candidate or tidy(column.option or column.label)
    if not plan.has_header:
        plan.account.details.append("no header, so candidates are numbered from 1")


def is_echo(column: Column) -> bool:
    """Whether some cell repeats the column's option."""
    own = {spelling(column.heading), spelling(column.option)} - {"", "0"}
    return len(column.values) < 9 and not own.isdisjoint(map(spelling, column.values))


def is_write_in(column: Column) -> bool:
    """Headed 'Other' or the like, and not simply ticked."""
    if not any(map(vocabulary.is_write_in, (column.option, column.heading))):
        return False
    texts = _ticks(column)
    if column.holds_marks and (column.words & YES or (column.words - ABSENT and "" not in column.cells)):
        return False  # marked, as opposed to answered with 'no' now and then
    return len(texts) != 1 or not (vocabulary.is_write_in(texts[0]) or texts[0].isdecimal())


def _ticks(column: Column) -> list[str]:
    """The texts that say something in a column that repeats its option, one for each spelling."""
    texts = {spelling(value): value for value in column.values[:50]}
    return [text for word, text in texts.items() if word not in _UNTICKED or text == column.heading != "0"]


def echoed_texts(columns: list[Column], plan: Plan) -> dict[Column, str]:
    """If ticking an option writes its text or its code in the cell, that text for each ticked column."""
    used = [column for column in columns if _ticks(column) and not is_write_in(column)]
    texts = {column: _ticks(column)[0] for column in used if len(_ticks(column)) == 1}
    if plan.options.by_number or plan.options.approve or not texts:
        return {}
    # Options may be called Yes and No, but then only a heading above them shows that these are no marks.
    echoes = {column: text for column, text in texts.items() if is_echo(column)}
    are_options = all(column.option for column in columns) and len(echoes) == len(used) > 1
    if are_options or not all(map(is_mark, echoes.values())):
        return echoes if 2 * len(echoes) >= len(used) else {}
    # Under codes such as Q1_1, the sign is that each column has a text of its own.
    are_own = len(set(texts.values())) == len(used) and not all(map(is_mark, texts.values()))
    has_blanks = any(spelling(cell) in ABSENT for column in texts for cell in column.cells[:1000])
    is_write_in_last = used[-1] not in texts and len(set(texts.values())) == len(used) - 1 > 1
    return (
        texts
        if has_blanks and (are_own or (is_write_in_last and not any(map(is_mark, used[-1].values))))
        else {}
    )


def _plan_echoes(plan: Plan, columns: list[Column], texts: dict[Column, str]) -> None:
    for column in columns:
        if is_write_in(column) or (column not in texts and _ticks(column) and not is_echo(column)):
            column.role = Role.WRITE_IN
            continue
        text = texts.get(column, column.option or column.heading)
        column.role = Role.CANDIDATE
        column.approving = {value for value in column.values if spelling(value) == spelling(text)}
        for value in column.values:
            if value not in column.approving and spelling(value) not in _UNTICKED:
                raise InputError(f"{plan.cite(column, value)}, not the option's text. Correct it.")
        if column in texts and not is_echo(column) and number(text) is None:
            column.candidate = tidy(text)
    plan.account.details.append("a cell that repeats its option approves")


def answer_columns(plan: Plan, columns: list[Column]) -> list[Column]:
    """The columns that hold marks or points. Some of the latter may yet turn out to be totals."""
    named = named_values(plan.options)
    columns = [column for column in columns if not _is_label(plan, column)]
    plain = [column for column in columns if not vocabulary.is_about_voter(column.heading)]
    scale = set(named)  # and the words that go with them, as 'Bad' goes with 'Good'
    for column in plain:
        if column.words & named and not column.is_numeric:
            scale |= column.words
    marked = {column for column in plain if _is_marked(column, scale)}
    numeric = {column for column in plain if column.is_numeric} - marked
    # 'Notes' may be a candidate, but then it is marked like the others.
    usual = {word for column in marked for word in column.words} or YES
    for column in set(columns) - set(plain):
        if column.words & (YES | named) and column.words - NO <= usual:
            marked.add(column)
    # Beside marks, large numbers are dates or codes. Small ones may be points, which must not be dropped.
    small = {column for column in numeric if column.words & (named | YES | NO) or column.largest <= 10}
    used = small | {column for column in marked if column.values}
    if plan.options.min_points is not None or (len(numeric - small) > len(used) and not named):
        small = numeric
    return [column for column in columns if column in marked or column in small] if used or small else []


def _is_label(plan: Plan, column: Column) -> bool:
    """Whether the column names or counts the voters, whatever its cells look like."""
    heading = column.heading
    if vocabulary.is_bookkeeping(heading) or (vocabulary.is_weight(heading) and column.is_numeric):
        return True
    if plan.has_header and (not heading or (column.at == 0 and vocabulary.is_voter(heading))):
        return True
    # Otherwise only a first column can be, and only if each of its cells is different.
    if column.at or len(plan.columns) == 1 or len(column.values) < max(len(column.cells), 3):
        return False
    if not column.is_numeric:
        return 2 * sum(map(is_mark, column.words)) < len(column.words)
    ids = [number(value) or 0 for value in column.values[:50]]
    return all(other.holds_marks for other in plan.columns[1:3]) or (ids == sorted(ids) and len(ids) > 5)


def _is_marked(column: Column, scale: set[str]) -> bool:
    """Marks, perhaps with slips, as opposed to numbers, or free text in which somebody wrote 'no'."""
    odd = {word for word in column.words - scale if not is_mark(word)}
    is_open_question = column.heading.endswith("?") and column.words.isdisjoint(YES | scale)
    if not odd or is_open_question or all(number(word) is not None for word in odd):
        return not odd
    cells = list(map(spelling, islice(filter(None, column.cells), 2000)))
    marks = [cell for cell in cells if is_mark(cell) or cell in scale]
    if len(odd) > 3:
        return 5 * len(odd) <= len(cells) <= 2 * len(marks)
    is_mostly_marks = 2 * len(marks) >= len(cells) and not (ABSENT | {"none"}).issuperset(marks)
    return is_mostly_marks or (not YES.isdisjoint(marks) and len(cells) - len(marks) <= 3)


def _totals(plan: Plan, answers: list[Column]) -> Iterator[Column]:
    """The columns that count each ballot's approvals, or add up its points."""
    yes = named_values(plan.options) or YES
    marked = [column for column in answers if column.values and column.largest <= 1]
    if plan.options.by_number:
        marked = []
    # Among points, a column may be the others' sum by chance.
    are_mostly_marks = 2 * len(marked) >= sum(bool(column.values) for column in answers)
    for column in plan.having(None) if answers else ():
        heading = column.heading
        is_hinted = vocabulary.hints_at_summary(heading)
        if not column.is_numeric or (column.largest <= 1 and not vocabulary.is_summary(heading)):
            continue
        if vocabulary.is_weight(heading) and ("weight" in fold(heading) or column.at < answers[0].at):
            continue
        is_plain = is_hinted and marked and column.largest > 1 and not vocabulary.is_weight(heading)
        if is_plain or ((is_hinted or are_mostly_marks) and _adds_up(column, marked or answers, yes)):
            yield column


def _adds_up(total: Column, parts: list[Column], yes: Set[str]) -> bool:
    sample = total.cells[:50]
    slips = len(sample) // 10  # allowed, since totals are often typed by hand
    for at, cell in enumerate(sample):
        words = Counter(spelling(part.cells[at]) for part in parts if part is not total)
        approvals = sum(words[word] for word in yes)
        points = sum(uses * max(number(word) or 0, 0) for word, uses in words.items())
        slips -= (number(cell) or 0) not in (approvals, points or approvals)
        if slips < 0:
            return False
    return True


def count_matrix(plan: Plan) -> tuple[list[str], list[int]]:
    """The candidates, and each row's ballot as a bit mask."""
    candidates = plan.having(Role.CANDIDATE)
    masks = ballot_masks([(column.cells, column.approving or set()) for column in candidates])
    return [column.candidate or column.name for column in candidates], masks
