"""The cells of a workbook, as text.

openpyxl reads xlsx, because it shows formulas and error values and streams the rows. python-calamine, which
does neither, reads xls and ods. Only programs write formulas without computing them, and they write xlsx.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from varvote.core.errors import InputError, unknown
from varvote.formats.grid import Grid, extent, filled, make_grid
from varvote.formats.limits import MAX_BYTES, MAX_CELLS, check_size
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.words import fold, listed, quoted

_Sheet = Callable[[], Iterator[list[str]]]  # gives its rows, from the first


def workbook_grid(data: bytes, options: Options, account: Account) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part
            sheets, hidden = _xlsx_sheets(data) if _is_xlsx(data) else _other_sheets(data)
            title = _choose_sheet(sheets, hidden, options.sheet, account)
            grid = make_grid(enumerate((row[: extent(row)] for row in sheets[title]()), 1))
    except InputError:
        raise
    except Exception as error:  # the libraries let through whatever their XML and zip readers raise
        raise InputError(
            f"This workbook is damaged or locked ({quoted(error)}). Save it again as xlsx or CSV."
        ) from None
    grid.from_sheet = True
    return grid


def _is_xlsx(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    check_size(size, MAX_BYTES, "bytes once unpacked", "Export it as CSV.")
    names = archive.namelist()
    if "content.xml" not in names and not any(name.startswith("xl/") for name in names):
        raise InputError("This archive is not a workbook. Unpack it, and name the ballot file within.")
    return "content.xml" not in names and "xl/workbook.bin" not in names


def _other_sheets(data: bytes) -> tuple[dict[str, _Sheet], set[str]]:
    """The sheets by their titles, and the titles of the hidden ones."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(title: str) -> Iterator[list[str]]:
        sheet = book.get_sheet_by_name(title)
        check_size(sheet.total_height * sheet.total_width, MAX_CELLS, "cells")
        return (list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False))

    hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    return {title: partial(rows, title) for title in book.sheet_names}, hidden


def _xlsx_sheets(data: bytes) -> tuple[dict[str, _Sheet], set[str]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    shows_values = _are_formulas_computed(data)
    if not shows_values:
        # Each formula then stands in its cell as text, so that it cannot pass for a 0 or a blank.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    hidden = {sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"}
    return {sheet.title: partial(_xlsx_rows, sheet) for sheet in book.worksheets}, hidden


def _are_formulas_computed(data: bytes) -> bool:
    """A program that computes nothing stores no result, or stores 0 and asks for a recalculation."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    results: set[bytes] = set()
    is_stale = False
    for name in archive.namelist():
        if name.endswith("workbook.xml"):
            is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name)))
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            results.update(re.findall(rb"</(?:\w+:)?f>\s*(?:<(?:\w+:)?v>([^<]*))?", archive.read(name)))
    placeholders = {b"", b"0"} if is_stale else {b""}
    return not results or not results <= placeholders


def _xlsx_rows(sheet: Any) -> Iterator[list[str]]:
    from openpyxl.utils.escape import unescape

    sheet.reset_dimensions()  # some programs state a wrong size, which would cut off rows
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        check_size(cells, MAX_CELLS, "cells")
        # Excel writes a carriage return as _x000D_.
        yield [cell_text(unescape(value) if isinstance(value, str) else value) for value in row]


def _choose_sheet(sheets: dict[str, _Sheet], hidden: set[str], wanted: str | None, account: Account) -> str:
    if wanted is not None:
        known = {str(place): title for place, title in enumerate(sheets, 1)}
        known.update((fold(title), title) for title in sheets)
        if fold(wanted) not in known:
            raise unknown("sheet", wanted, sheets)
        title = known[fold(wanted)]
    else:
        used = [title for title, rows in sheets.items() if title not in hidden and any(map(any, rows()))]
        tables = [title for title in used if _is_table(sheets[title])] or used or list(sheets)[:1]
        if len(tables) > 1:
            raise InputError(f"Several sheets hold a table: {listed(tables, 12)}. Choose one with --sheet.")
        title = tables[0]
        if others := [other for other in used if other != title]:
            account.notices.append(f"Only sheet {quoted(title)} was read, not {listed(others)}. See --sheet.")
    account.details.append(f"sheet {quoted(title)}")
    return title


def _is_table(sheet: _Sheet) -> bool:
    wide_rows = (row for row in sheet() if filled(row) > 1)
    return next(wide_rows, None) is not None and next(wide_rows, None) is not None


def cell_text(value: object) -> str:
    """A cell of a sheet or a data frame, as a CSV file would show it."""
    if isinstance(value, str):
        return re.sub("\r\n?", "\n", value) if "\r" in value else value
    if value is None or (isinstance(value, float) and value != value):  # NaN
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)
