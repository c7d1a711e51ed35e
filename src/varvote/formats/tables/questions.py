"""Groups a table's columns into questions, and chooses the one to count.

A question is a checkbox column, or a run of columns with one option each. Such a run shows in its headings
(`Question [Option]`, `Q1_1`, a heading above them), or in cells that repeat their option. Columns of marks
that belong to no run are a plain matrix. Two named questions are never counted as one election unasked.
"""

import re
from dataclasses import dataclass

from varvote.core.errors import InputError, unknown
from varvote.formats.choices import is_checkbox
from varvote.formats.marks import is_mark, spelling
from varvote.formats.tables.matrix import answer_columns, echoed_texts, is_echo, is_write_in
from varvote.formats.tables.plan import Column, Plan, Role, RowRole, assign
from varvote.formats.tables.vocabulary import (
    holds_time,
    is_about_voter,
    is_answer,
    is_known_heading,
    is_weight,
)
from varvote.formats.words import fold, listed, menu, quoted, tidy

# Each gives a heading's question and option. The first that fits is taken.
_SPLITS = (
    r"(?:\w+\[\w+\]\. )?(.+?) ?\[(.+)\]",  # LimeSurvey, perhaps after its code; grids in Google Forms
    r"(.+?)\.(SQ\d+|other)\.",  # LimeSurvey, once R has read it
    r"(.+?) \(choice=(.+)\)",  # REDCap
    r"(.+?) - Selected Choice - (.+)",  # Qualtrics
    r"(.+\?.*?) - (.+)",
    r"(.+\?) ?[-/:] ?(.+)",
    r"(.+)(?: -|:) (.+)",
)
_CODE = re.compile(r"(?i)(.+?)(?:_+|(?<=^q\d)[ .]|(?<=^q\d\d)[ .])(?:part.)?(?:\d+|other)(?:.text)?")
_ASKS = re.compile(r"[?？¿]|(?i:select|choose|tick) |^[QG]\d")


@dataclass(eq=False)
class Question:
    title: str  # blank for a plain matrix
    columns: list[Column]
    layout: str = "matrix"
    names: tuple[str, ...] = ()  # what the file calls it, such as 'Q1' and 'Which fruit?'
    number: int = 0  # by which --column takes it, if not by that of a column


def choose_question(plan: Plan) -> Question:
    """The question to count. The columns of the other questions get their role."""
    groups = _headed_groups(plan)
    groups += _echo_runs(_outside(groups, plan.having(None)))
    ticked = _in_order([group for group in groups if _is_ticked(group, plan)])
    if len(plan.rows_with(RowRole.HEADER)) == 2 and all(any(map(is_echo, q.columns)) for q in ticked):
        for place, question in enumerate(ticked, 1):  # SurveyMonkey's questions are numbered from 1
            question.number = place
    if plan.options.column is None:
        chosen = _only_question(plan, groups, ticked)
    else:
        chosen = _named_question(plan, plan.options.column, groups, ticked)
    for question in groups:
        assign(_outside([chosen], question.columns), Role.OTHER_QUESTION)
    for column in filter(is_write_in, _outside([chosen], plan.having(None))):
        if chosen.columns[0].heading == _stem(column):
            column.role = Role.WRITE_IN
    return chosen


def _outside(questions: list[Question], columns: list[Column]) -> list[Column]:
    taken = {column for question in questions for column in question.columns}
    return [column for column in columns if column not in taken]


def _in_order(questions: list[Question]) -> list[Question]:
    return sorted(questions, key=lambda question: question.columns[0].at)


def _single(column: Column) -> Question:
    return Question(column.name, [column], "checkbox", column.names)


def _split(column: Column) -> tuple[str, str]:
    """The column's question and option. Both are blank if its headings do not show them."""
    text = tidy(column.label or column.heading)
    if column.question or spelling(text) in map(spelling, column.values[:9]):
        return column.question, column.option
    parts = next(filter(None, (re.fullmatch(pattern, text) for pattern in _SPLITS)), None)
    if parts and ("?" in text or not holds_time(parts[2])):  # '10:00 - 11:00' is one option
        return parts[1], parts[2]
    return "", ""


def _stem(column: Column) -> str:
    """What the headings of one question's columns share."""
    code, question = _CODE.fullmatch(column.heading), _split(column)[0]
    return code[1] if code and (column.label or not question) else question


def _headed_groups(plan: Plan) -> list[Question]:
    by_stem: dict[str, list[Column]] = {}
    for column in plan.having(None):
        if is_weight(column.heading) and not column.holds_marks:
            continue
        by_stem.setdefault(_stem(column), []).append(column)
    groups = []
    for stem, columns in by_stem.items():
        if stem and len(columns) > 1 and not all(map(is_write_in, columns)):
            title = _split(columns[0])[0] or stem
            groups.append(Question(title, columns, names=(stem, title)))
    if groups and plan.options.column is None and not _are_questions(groups, plan):
        return []
    for column in (column for group in groups for column in group.columns):
        column.question, column.option = _split(column)
    return groups


def _is_asked(group: Question, plan: Plan) -> bool:
    """Whether the group is beyond doubt a survey's question."""
    is_worded = any(map(_ASKS.search, group.names))
    return bool(group.names) and (is_worded or bool(plan.exporter.name or echoed_texts(group.columns, plan)))


def _are_questions(groups: list[Question], plan: Plan) -> bool:
    """'Park - North' and 'Park - South' may be two candidates among others, and no question at all."""
    marked = answer_columns(plan, plan.having(None))
    loose = _outside(groups, marked)
    is_asked = any(_is_asked(group, plan) for group in groups)
    if plan.columns[0].heading == "voter":  # as varvote writes a matrix, whatever the names
        return is_asked and len(groups) > 1 and not loose
    if is_asked or not marked or any(holds_time(group.title) for group in groups):
        return is_asked
    return 4 * len(loose) <= len(marked) if len(groups) > 1 else not loose


def _echo_runs(columns: list[Column]) -> list[Question]:
    """Typeform names no question. Its options stand side by side, and a column for write-ins may end them."""
    runs: list[list[Column]] = []
    for column in columns:
        goes_on = bool(runs) and runs[-1][-1].at == column.at - 1 and not is_write_in(runs[-1][-1])
        is_unused = not column.values and not is_known_heading(column.heading)
        if goes_on and (is_echo(column) or is_unused or is_write_in(column)):
            runs[-1].append(column)
        elif is_echo(column) or is_unused:
            runs.append([column])
    questions = []
    for run in runs:
        # A column headed 'x' or 'Yes' holds marks, and a lone one that is never blank is a consent.
        has_echo = any(is_echo(column) and not is_mark(column.heading) for column in run)
        if has_echo and (len(run) > 1 or "" in run[0].cells):
            questions.append(Question(", ".join(column.name for column in run), run))
    return questions


def _is_ticked(group: Question, plan: Plan) -> bool:
    """Whether the options are ticked, as opposed to rated or described. A flag may make ticks of ratings."""
    if not group.names or echoed_texts(group.columns, plan):
        return True
    used = [column for column in answer_columns(plan, group.columns) if column.values]
    if plan.options.approve or plan.options.by_number:
        return bool(used)
    return 2 * sum(column.holds_marks for column in used) >= len(used) > 0


def _named_question(plan: Plan, wanted: str, groups: list[Question], ticked: list[Question]) -> Question:
    key = fold(wanted).rstrip("…")
    singles = [_single(column) for column in plan.having(None, Role.DETAIL)]
    plain = [_single(column) for column in _outside(groups, plan.having(None)) if not is_write_in(column)]
    # The cells of a ticked option mean nothing alone, so its name or number stands for its whole question.
    owners = {}
    for question in ticked:
        ticks = [*answer_columns(plan, question.columns), *echoed_texts(question.columns, plan)]
        owners.update(dict.fromkeys(ticks, question))
    if key.isdecimal():
        owners.update((group.columns[0], group) for group in groups)
    searches = [
        [group for group in groups if key in map(fold, group.names)],
        [owners.get(single.columns[0], single) for single in singles if key in map(fold, single.names)],
        [question for question in ticked if key == str(question.number) != "0"],
        [owners.get(one.columns[0], one) for one in singles if key == str(one.columns[0].number)],
    ]
    if key and not key.isdecimal():
        within = re.compile(re.escape(key) + r"(?!(?<=\d)\d)").search  # Q1 is no part of Q10
        searches.append([question for question in groups + plain if within(fold(" ".join(question.names)))])
        searches.append([owners.get(one.columns[0], one) for one in singles if within(fold(one.title))])
    matches = list(dict.fromkeys(next(filter(None, searches), [])))
    if not matches:
        raise unknown("column", wanted, [name for question in groups + plain for name in question.names])
    if len(matches) == 1:
        return matches[0]
    # Columns such as 'fruit/fig' and 'fruit/plum' are one question, in a style that _SPLITS does not know.
    columns = [question.columns[0] for question in matches if question.layout == "checkbox"]
    parts = [re.fullmatch(rf"(?i){re.escape(wanted)}[\W_]+(.+)", column.name) for column in columns]
    group = Question(wanted, columns, names=(wanted,))
    if len(columns) < len(matches) or not all(parts) or not _is_ticked(group, plan):
        raise InputError(f"Several questions match {quoted(wanted)}. Give the number of one:{_menu(matches)}")
    for column, part in zip(columns, filter(None, parts), strict=True):
        column.option = part[1]
    return group


def _only_question(plan: Plan, groups: list[Question], ticked: list[Question]) -> Question:
    """The one question that may hold the ballots, or else a refusal that lists them."""
    options = plan.options
    loose = _outside(groups, plan.having(None))
    answers = answer_columns(plan, loose)
    marked = [column for column in answers if column.values and options.layout != "checkbox"]
    others = _outside([*ticked, Question("", answers)], plan.having(None))
    texts = [column for column in others if _may_be_answers(plan, column, bool(answers))]
    wants_marks = options.layout == "matrix" or bool(options.approve or options.maybe or options.min_points)
    questions = [] if options.layout == "checkbox" else list(ticked)
    if not (wants_marks and (marked or ticked)):
        questions += [
            _single(column) for column in texts if is_checkbox(column.values, plan.exporter.separator)
        ]
    if questions:
        return _among(plan, _in_order(questions), marked, loose)
    if len(marked) == 1 and not texts and not wants_marks:
        is_choice = is_answer(marked[0].heading) and not marked[0].holds_marks  # such as 'vote: 3'
        return _single(marked[0]) if is_choice else Question("", loose)
    if len(marked) > 1 or options.layout == "matrix" or (marked and wants_marks):
        return Question("", loose if marked else plan.having(None))
    if len(texts) == 1 and not marked and plan.has_header:
        return _single(texts[0])
    raise InputError(
        "No column is plainly the ballots. Choose a question with --column, or name the value that approves "
        f"in a matrix with --approve. The columns are:{_menu(groups + list(map(_single, loose)))}"
    )


def _may_be_answers(plan: Plan, column: Column, has_marks: bool) -> bool:
    if not column.values or is_write_in(column) or (plan.has_header and not column.heading):
        return False
    if is_answer(column.heading) and (is_checkbox(column.values) or (column.at and not column.is_numeric)):
        return True
    names_voters = column.at == 0 and len(plan.columns) > 1 and (has_marks or not column.has_repeats)
    return not is_about_voter(column.heading) and (not names_voters or is_checkbox(column.values))


def _among(plan: Plan, questions: list[Question], marked: list[Column], loose: list[Column]) -> Question:
    ticked = [question for question in questions if question.layout == "matrix"]
    # Beside a question, ratings and questions of yes or no are the rest of a survey.
    marked = [column for column in marked if column.holds_marks and not column.heading.endswith("?")]
    has_matrix = len(marked) > 1 and not plan.exporter.name
    if len(questions) == 1 and not has_matrix:
        return questions[0]
    may_merge = has_matrix or (len(ticked) > 1 and not any(_is_asked(group, plan) for group in ticked))
    columns = [column for question in ticked for column in question.columns]
    # Options that no heading divides and no known program wrote, with only write-ins between them.
    is_unbroken = bool(columns) and columns[-1].at - columns[0].at < len(columns)
    is_one_run = is_unbroken and not (has_matrix or plan.exporter.name or any(q.names for q in questions))
    if may_merge and (plan.options.layout == "matrix" or is_one_run):
        if len(ticked) > 1:
            plan.notice(
                "Counted as one election, although they may be separate questions: "
                f"{listed(question.title for question in ticked)}. --column chooses one of them."
            )
        return Question("", sorted(columns + loose if has_matrix else columns, key=lambda column: column.at))
    found = "several checkbox questions" if len(questions) > 1 else "columns of marks and a checkbox question"
    merge = "If the columns of marks are all one election, add --layout matrix. " if may_merge else ""
    raise InputError(
        f"There are {found}. {merge}Choose one with --column, by name or number:{_menu(questions)}"
    )


def _menu(questions: list[Question]) -> str:
    return menu({q.number or q.columns[0].number: q.names or (q.title,) for q in _in_order(questions)})
