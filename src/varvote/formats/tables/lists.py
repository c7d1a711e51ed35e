"""A ballot to a line: the names of the approved candidates, perhaps after the voter's id."""

import re
from collections import Counter

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.limits import check_shape
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, Weight, read_weight
from varvote.formats.tables import roles
from varvote.formats.tables.checkbox import Roll, refuse_orders, split_cells
from varvote.formats.tables.grid import SAMPLE, Grid, Row, extent, filled
from varvote.formats.tables.headers import given_header, with_blank_rows
from varvote.formats.tables.list_signs import is_list_header, names_in
from varvote.formats.tables.table import report_blank_rows
from varvote.formats.words import fold, is_figure, lines_named, quoted

_PIECES = re.compile("[,;|]|: ")
_LABEL = re.compile(r"([^:]{1,60}):(?:\s+|$)(.*)", re.S)


def read_lists(grid: Grid, options: Options, account: Account) -> Reading:
    options.allow(
        "a ballot to a line", "header_row", "ignore_row", "ignore_column", "blank_rows", "delimiter", "sheet",
        "separator", "option", "top", "column",
    )  # fmt: skip
    start, header = _find_start(grid, options, account)
    rows, lines, blanks = with_blank_rows(grid, start, options)
    report_blank_rows([line for line in blanks if header or line > min(lines[:1], default=0)], account)
    rows = [_without_brackets(row) if row and row[0].startswith(("{", "[")) else row for row in rows]
    last = rows[-1] if rows else ()
    if last and roles.is_summary(last[0]) and all(map(is_figure, filter(None, last[1:]))):
        account.notices.append(f"Not counted as a voter: the totals on line {lines.pop()}.")
        rows.pop()
    rows, weights = _without_labels(rows, lines, header, options, account)
    if options.top is not None:
        account.details.append(f"approving the first {counted(options.top, 'place')}")
    elif any(map(roles.is_rank, header)):
        raise InputError(
            "The header names ranks, not approvals. To approve each voter's first K places, add --top K."
        )
    if max(map(len, rows), default=0) <= 1:
        cells = [row[0] if row else "" for row in rows]
        distinct = list(filter(None, dict.fromkeys(cells)))
        _refuse_spaced(distinct, options)
        roll, ballots = split_cells(distinct, options, account)
        masks = [ballots[cell] for cell in cells]
    else:
        roll, masks = _read_rows(rows, lines, options, account)
    return account.finish("lines", roll.names(account), masks, weights)


def _without_brackets(row: Row) -> Row:
    cells = list(filter(None, row))
    if cells[0][0] + cells[-1][-1] not in ("{}", "[]"):
        return row
    cells[0] = cells[0][1:]
    cells[-1] = cells[-1][:-1]
    return tuple(filter(None, (cell.strip("' ") for cell in cells)))


def _read_rows(
    rows: list[Row], lines: list[int], options: Options, account: Account
) -> tuple[Roll, list[int]]:
    refuse_orders(rows[:SAMPLE], options)
    roll = Roll()
    roll.mask(options.option)
    masks, repeats = [], []
    for line, row in zip(lines, rows, strict=True):
        mask = roll.mask(row)
        if mask.bit_count() < len(row):
            repeats.append(line)
        masks.append(mask if options.top is None else roll.mask(row[: options.top]))
        if len(masks) % 1024 == 0:
            check_shape(len(rows), len(roll))
    if repeats:
        account.notices.append(f"A candidate listed twice on {lines_named(repeats)} counts once.")
    if mixed := next((cell for row in rows[:SAMPLE] for cell in row if re.search(r"[;\t]", cell)), None):
        account.notices.append(f"{quoted(mixed)} was taken as one name. If it is several, see --delimiter.")
    return roll, masks


def _find_start(grid: Grid, options: Options, account: Account) -> tuple[int, Row]:
    """The first ballot's place among the rows, and the header above it if there is one."""
    if options.header_row is not None:
        at = given_header(grid, options.header_row) if options.header_row else -1
        return at + 1, grid.rows[at] if options.header_row else ()
    rows = grid.rows[:5000]
    for at, row in enumerate(rows[:5]):
        pieces = {
            fold(piece)
            for later in rows[at + 1 :]
            for cell in set(later)
            for piece in re.split("[,;|]", cell)
        }
        if (
            any(fold(piece) in pieces for cell in row if cell for piece in _PIECES.split(cell))
            or len(rows) == at + 1
        ):
            break
        is_named = options.column is not None and fold(options.column) in fold(row[0])
        if is_named or is_list_header(row) or (filled(row) == 1 and row[0].endswith(("?", ":"))):
            account.details.append(f"header on line {grid.lines[at]}")
            return at + 1, row
        if filled(row) > 1:
            break
    if options.column is not None:
        raise InputError(
            f"No header {quoted(options.column)} stands above these ballots. Leave --column out."
        )
    return _skip_title(grid, account), ()


def _skip_title(grid: Grid, account: Account) -> int:
    """A title is a lone cell that no ballot repeats, and that stands apart or is longer than a name."""
    for at, row in enumerate(grid.rows[:5]):
        later = {
            fold(piece)
            for other in grid.rows[at + 1 : 5000]
            for cell in other
            for piece in _PIECES.split(cell)
        }
        pieces = [fold(piece) for piece in _PIECES.split(row[0])]
        if filled(row) > 1 or later.intersection(pieces) or not later:
            return at
        sizes = sorted(len(word.split()) for word in later if word) or [0]
        is_odd_one = not at and _is_odd_one_out(grid)
        is_long = len(row[0].split()) > sizes[len(sizes) // 2] + 1
        if not (
            is_long
            or is_odd_one
            or (grid.lines[at] + 1 in grid.blank_lines and " " in row[0])
            or (at and ":" in row[0])
        ):
            account.notices.append(
                f"Line {grid.lines[at]}, {quoted(row[0])}, counts as a ballot, although no other names it. "
                f"If it is a header, add --header-row {grid.lines[at]}."
            )
            return at
        account.notices.append(
            f"Skipped line {grid.lines[at]}, {quoted(row[0])}, as a title. If it is a ballot, "
            "add --header-row 0."
        )
    return 5


def _is_odd_one_out(grid: Grid) -> bool:
    """Whether a first line that never recurs stands above a column of answers, or above names that do."""
    later = grid.rows[1:5000]
    if all(filled(row) == 1 for row in later) and any(_PIECES.search(row[0]) for row in later):
        return not _PIECES.search(grid.rows[0][0])
    uses = Counter(fold(cell) for row in later for cell in row if cell)
    return len(later) >= 6 and 10 * sum(count == 1 for count in uses.values()) <= len(later)


def _without_labels(
    rows: list[Row], lines: list[int], header: Row, options: Options, account: Account
) -> tuple[list[Row], list[Weight] | None]:
    """Each row's filled cells, less the voter's id and other columns that name no candidate."""
    spare = {at: name for at, name in enumerate(header) if extent(header) > 1 and roles.is_about_voter(name)}
    if spare and max(spare) == extent(header) - 1 and roles.is_answer(header[max(spare)]):
        del spare[max(spare)]
    for wanted in options.ignore_column:
        folded = list(map(fold, header))
        if fold(wanted) not in folded and not (wanted.isdecimal() and len(wanted) < 9):
            raise InputError(f"Unknown column {quoted(wanted)}. Give --ignore-column its number, from 1.")
        at = folded.index(fold(wanted)) if fold(wanted) in folded else int(wanted) - 1
        spare[at] = f"column {at + 1}"
    weights = None
    if (counts := next((at for at, name in spare.items() if roles.is_weight(name)), None)) is not None:
        weights = [
            read_weight("".join(row[counts : counts + 1]), f"Line {n}")
            for n, row in zip(lines, rows, strict=True)
        ]
        account.details.append(f"weights from {quoted(header[counts])}")
    elif not spare and rows and all(not row or _LABEL.fullmatch(row[0]) for row in rows):
        rows, weights = _split_labels(rows, lines, account)
    elif not spare and _starts_with_ids(rows):
        is_numbered = all(row[0][-1:].isdigit() for row in rows[:5] if row)
        if options.layout is None and (len(rows) >= 5 or is_numbered):
            spare[0] = "column 1"
            account.notices.append(
                "The first cell of a line never recurs, so it was taken as the voter's name. "
                "If it is a candidate, add --layout lines."
            )
        else:
            account.notices.append(
                "The first cell of a line never recurs. If it names the voter, add --ignore-column 1."
            )
    account.ignored += [name for at, name in spare.items() if at != counts]
    if spare:
        return [
            tuple(cell for at, cell in enumerate(row) if cell and at not in spare) for row in rows
        ], weights
    return [tuple(filter(None, row)) if "" in row else row for row in rows], weights


def _split_labels(
    rows: list[Row], lines: list[int], account: Account
) -> tuple[list[Row], list[Weight] | None]:
    """Lines such as 'Ann: tea, milk', or '3: tea, milk' for three voters."""
    heads = [row[0].partition(":") if row else ("", "", "") for row in rows]
    labels = [head[0].strip() for head in heads]
    rest = [(head[2].strip(), *row[1:]) for head, row in zip(heads, rows, strict=True)]
    if all(label.isdecimal() for label in labels) and labels != [str(at) for at in range(1, len(labels) + 1)]:
        account.notices.append("The number before each colon was taken as a count of voters.")
        return rest, [read_weight(label, f"Line {line}") for label, line in zip(labels, lines, strict=True)]
    account.notices.append("The text before each colon was taken as the voter's name.")
    return rest, None


def _starts_with_ids(rows: list[Row]) -> bool:
    firsts = [fold(row[0]) for row in rows[:5000] if row]
    others = names_in([row[1:] for row in rows[:5000]])
    if len(set(firsts)) < len(firsts) or not others or others.intersection(firsts):
        return False
    is_numbered = all(first[-1:].isdigit() for first in firsts) and not all(
        word[-1].isdigit() for word in others
    )
    return len(firsts) >= 3 or (is_numbered and len(firsts) > 1)


def _refuse_spaced(cells: list[str], options: Options) -> None:
    """'Ann Bo' beside 'Ann' and 'Bo' is more likely two names than one."""
    if options.delimiter or options.separator or any(re.search("[,;|>]", cell) for cell in cells[:SAMPLE]):
        return
    alone = set(cells)
    words = {word for cell in cells for word in cell.split()}
    for cell in cells:
        if " " in cell and (alone.intersection(cell.split()) or len(words) < len(cells)):
            raise InputError(
                f"{quoted(cell)} may be one name or several. "
                "Add --delimiter space to split at spaces, or --delimiter comma to keep it whole."
            )
