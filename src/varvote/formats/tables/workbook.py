"""The cells of an Excel workbook."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from varvote.core.errors import InputError, unknown
from varvote.formats.limits import MAX_BYTES, MAX_CELLS, check_size
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.tables.grid import Grid, extent, make_grid
from varvote.formats.words import fold, listed, quoted


def workbook_grid(data: bytes, options: Options, account: Account) -> Grid:
    import openpyxl

    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        check_size(
            sum(part.file_size for part in parts), MAX_BYTES, "bytes once unpacked", "Export it as CSV."
        )
        if not any(part.filename.startswith("xl/") for part in parts):
            raise InputError("This archive is not an xlsx workbook. Unpack it, or save it as xlsx or CSV.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            title = _choose_sheet(values.worksheets, options, account)
            rows = _with_formulas(values[title], formulas[title] if _has_formulas(data) else None)
            grid = make_grid(rows, options, account)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError(
            f"This workbook is damaged ({quoted(error)}). Save it again as xlsx or CSV."
        ) from None
    grid.from_sheet = True
    return grid


def _has_formulas(data: bytes) -> bool:
    archive = zipfile.ZipFile(io.BytesIO(data))
    sheets = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
    return any(b"</f>" in sheet or b":f>" in sheet for sheet in sheets)


def _choose_sheet(sheets: list[Any], options: Options, account: Account) -> str:
    titles: list[str] = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        known = {str(at): title for at, title in enumerate(titles, 1)} | {fold(t): t for t in titles}
        if fold(options.sheet) not in known:
            raise unknown("sheet", options.sheet, titles)
        title = known[fold(options.sheet)]
    else:
        used = [s for s in sheets if s.sheet_state == "visible" and any(any(row) for _, row in _rows(s))]
        tables = [s.title for s in used if _is_table(s)] or [s.title for s in used] or titles[:1]
        if len(tables) > 1:
            raise InputError(f"Several sheets hold a table: {listed(tables, 12)}. Choose one with --sheet.")
        title = tables[0]
        if others := [sheet.title for sheet in used if sheet.title != title]:
            account.notices.append(f"Only sheet {quoted(title)} was read, not {listed(others)}. See --sheet.")
    account.details.append(f"sheet {quoted(title)}")
    return title


def _is_table(sheet: Any) -> bool:
    wide = (line for line, row in _rows(sheet) if len(row) - row.count("") > 1)
    return next(wide, None) is not None and next(wide, None) is not None


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut off rows
    cells = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(row) + 1
        check_size(cells, MAX_CELLS, "cells")
        yield line, list(map(cell_text, row))


def _with_formulas(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    """A formula that was never computed stays in its cell as text, so that it cannot pass for a blank."""
    sources = _rows(formulas) if formulas else None
    computed = False
    rows = []
    for line, row in _rows(values):
        source = next(sources)[1] if sources else row
        computed = computed or (
            source != row and any(a and a != b for a, b in zip(row, source, strict=False))
        )
        rows.append((line, row, source))
    for line, row, source in rows:
        cells = row if computed else source
        yield line, cells[: extent(cells)]


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else str(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)
