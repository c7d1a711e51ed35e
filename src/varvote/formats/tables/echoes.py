"""A checkbox question with a column to an option, whose cells repeat its text, as from SurveyMonkey."""

from varvote.core.errors import InputError
from varvote.formats.options import TABLE_OPTIONS, Options
from varvote.formats.reading import Account, Reading
from varvote.formats.tables import roles
from varvote.formats.tables.grid import cell_at
from varvote.formats.tables.marks import is_mark, spelling
from varvote.formats.tables.matrix import masks_of
from varvote.formats.tables.table import Table
from varvote.formats.words import fold, listed, quoted


def echo_columns(table: Table, columns: list[int]) -> list[int]:
    """Columns whose cells repeat the header or are blank, as SurveyMonkey writes them."""
    echoes = [
        at
        for at in columns
        if table.headers[at]
        and set(map(spelling, table.values[at][:9])) == {spelling(table.headers[at])}
        and (table.questions or not is_mark(table.headers[at]))
    ]
    # A question of one column that is never blank is a constant, such as a consent.
    return [
        at
        for at in echoes
        if "" in table.columns[at] or table.questions.count(cell_at(table.questions, at)) != 1
    ]


def read_echoes(table: Table, echoes: list[int], options: Options, account: Account) -> Reading:
    options.allow("a checkbox question with a column to an option", *TABLE_OPTIONS, "column")
    columns = table.open_columns(options)
    if table.questions:
        questions = list(dict.fromkeys(table.questions[at] for at in echoes))
        question = _choose_question(questions, options)
        account.details.append(f"question {quoted(question)}")
        columns = [at for at in columns if table.questions[at] == question]
    else:
        columns = [
            at
            for at in columns
            if echoes[0] <= at <= echoes[-1] or not roles.is_known_header(table.headers[at])
        ]
    chosen, written = [], []
    for at in columns:
        is_other = any(word in fold(table.headers[at]) for word in ("please specify", "open-ended response"))
        if at in echoes or not (table.values[at] or is_other):
            chosen.append(at)
        elif not is_other and (odd := _stray_cell(table, at)):
            raise InputError(
                f"{table.place(at, odd)} holds {quoted(odd)}, not the option's text. Correct it."
            )
        elif table.values[at] and (table.questions or is_other):
            written.append(at)
    if written:
        account.notices.append(f"The write-ins under {listed(map(table.name, written))} are not counted.")
    weighted, weights = table.weights(set(table.open_columns(options)) - set(chosen), options, account)
    table.report_ignored([*chosen, *weighted], account)
    masks = masks_of(
        [table.columns[at] for at in chosen], {value for at in chosen for value in table.values[at]}
    )
    account.details.append("a cell that repeats its option approves")
    return account.finish("matrix", [table.name(at) for at in chosen], masks, weights)


def _stray_cell(table: Table, at: int) -> str | None:
    """A cell that departs from the option which others in its column repeat."""
    others = [value for value in table.values[at] if fold(value) != fold(table.headers[at])]
    return others[0] if 0 < len(others) < len(table.values[at]) else None


def _choose_question(questions: list[str], options: Options) -> str:
    menu = Table(questions, [], [])
    if options.column is not None:
        return questions[menu.find(options.column)]
    if len(questions) > 1:
        raise InputError(
            "There are several checkbox questions. Choose one with --column, by name or number:"
            + menu.menu(range(len(questions)))
        )
    return questions[0]
