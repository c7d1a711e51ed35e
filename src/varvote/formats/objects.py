"""Python objects: arrays, data frames, abcvoting profiles and lists. None of their libraries is imported."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from varvote.core.election import Election
from varvote.core.errors import InputError
from varvote.core.internal import run_counts, run_masks
from varvote.formats.grid import Grid, Row
from varvote.formats.limits import MAX_CELLS, check_shape, check_size
from varvote.formats.marks import approving_cells
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, Weight
from varvote.formats.sets import is_collection, read_sets, read_weights
from varvote.formats.tables.plan import Plan, Role, menu_of
from varvote.formats.tables.planning import plan_weights, read_grid, row_weights
from varvote.formats.tables.vocabulary import is_candidate
from varvote.formats.workbooks import cell_text


def read_object(source: Any, options: Options, account: Account) -> Reading:
    """Objects are known by their attributes, so that their libraries need not be installed."""
    if isinstance(source, Election):
        options.allow("an election")
        return replace(
            account.finish("sets", source.names, run_masks(source), run_counts(source)), election=source
        )
    if hasattr(source, "num_cand") and hasattr(source, "cand_names"):
        options.allow("an abcvoting profile")
        voters = list(source)
        weights = read_weights([voter.weight for voter in voters], len(voters), "weights")
        names = list(map(str, source.cand_names))
        return read_sets(
            "abcvoting", [set(voter.approved) for voter in voters], names, weights, options, account
        )
    if hasattr(source, "itertuples") or hasattr(source, "iter_rows"):
        return _read_frame(source, options, account)
    if hasattr(source, "toarray"):
        check_size(source.shape[0] * source.shape[-1], MAX_CELLS, "cells")
        source = source.toarray()
    if getattr(source, "ndim", 1) == 2:
        return _read_array(source, options, account)
    if getattr(source, "ndim", 1) != 1 or not isinstance(source, Iterable):
        raise InputError(
            f"Cannot read ballots from this {type(source).__name__}. Pass a path, an open file, "
            "a list of sets, "
            "a data frame, an abcvoting profile, "
            "or an array with a row to a voter and a column to a candidate."
        )
    return read_list(list(source), "sets", options.candidates, None, options, account)


def read_list(
    ballots: list[Any],
    layout: str,
    candidates: Any,
    weights: list[Weight] | None,
    options: Options,
    account: Account,
) -> Reading:
    """A list of ballots, of rows of a matrix, or of records."""
    if ballots and all(isinstance(ballot, Mapping) for ballot in ballots):
        return _read_records(ballots, layout, candidates, options, account)
    options.allow("a list of ballots", "candidates", "top", "min_points", "approve", "maybe")
    if (
        options.layout == "matrix"
        or options.min_points is not None
        or options.approve
        or _is_matrix(ballots, options)
    ):
        return _read_rows(ballots, candidates, weights, options, account)
    return read_sets(layout, ballots, candidates, weights, options, account)


def _is_matrix(ballots: list[Any], options: Options) -> bool:
    """Rows of equal length that repeat a value hold marks, since a ballot lists no candidate twice."""
    if options.layout == "lines" or not all(hasattr(b, "__getitem__") and is_collection(b) for b in ballots):
        return False
    rows = [list(ballot) for ballot in ballots[:1000]]
    cells = [cell for row in rows for cell in row]
    if len(set(map(len, rows))) != 1 or not cells or any(isinstance(c, str | Iterable) for c in cells):
        return False
    has_booleans = any(type(cell).__name__.startswith("bool") for cell in cells)  # numpy's too
    if has_booleans or any(len(set(row)) < len(row) for row in rows):
        return True
    if set(cells) <= {0, 1} and len(set(map(tuple, rows))) > 1 and len(rows[0]) == 2:
        raise InputError(
            "These rows may be a 0/1 matrix or lists of the candidates 0 and 1. "
            "Add --layout matrix or --layout lines."
        )
    return False


def _column_names(candidates: Any, m: int) -> Sequence[str] | int:
    if candidates is None or candidates == m:
        return m
    if not is_collection(candidates) or len(candidates) != m:
        raise InputError(f"The matrix has {m} columns, so it needs {m} candidates. A row is a voter.")
    return list(map(str, candidates))


def _read_rows(
    rows: list[Any], candidates: Any, weights: list[Weight] | None, options: Options, account: Account
) -> Reading:
    cells: list[list[str]] = []
    places: dict[str, str] = {}
    for at, row in enumerate(rows, 1):
        if (
            not is_collection(row)
            or isinstance(row, set | frozenset)
            or (cells and len(row) != len(cells[0]))
        ):
            raise InputError(
                f"Row {at} is not a list as long as the first. A matrix needs a cell for each candidate."
            )
        cells.append(list(map(cell_text, row)))
        places.update((cell, f"Row {at}") for cell in cells[-1] if cell not in places)
    m = len(cells[0]) if cells else 0
    check_shape(len(cells), m)
    approving = approving_cells(places, options, account)
    masks = [sum(1 << c for c, cell in enumerate(row) if cell in approving) for row in cells]
    return account.finish("matrix", _column_names(candidates, m), masks, weights)


def _read_array(array: Any, options: Options, account: Account) -> Reading:
    import numpy as np

    options.allow("an array", "candidates", "top", "min_points", "approve", "maybe")
    if options.layout == "transposed":
        array = array.T
    n, m = array.shape
    check_shape(n, m)
    if options.layout == "lines":
        return read_sets("sets", array.tolist(), options.candidates, None, options, account)
    cells = np.ma.filled(array, 0) if np.ma.isMaskedArray(array) else np.asarray(array)
    is_plain = not options.approve and options.top is None and options.min_points is None
    if is_plain and cells.dtype.kind in "biuf" and ((cells == 0) | (cells == 1)).all():
        packed, width = np.packbits(cells == 1, axis=1, bitorder="little").tobytes(), (m + 7) // 8
        masks = [int.from_bytes(packed[row * width : (row + 1) * width], "little") for row in range(n)]
        return account.finish("matrix", _column_names(options.candidates, m), masks)
    if options.layout is None and cells.dtype.kind in "iu" and (np.sort(cells, axis=1) == np.arange(m)).all():
        # Each row orders the indices, as prefsampling's ordinal models do.
        if options.top is None:
            raise InputError("Each row is a ranking. To approve each voter's first K places, add --top K.")
        return read_sets("sets", cells.tolist(), options.candidates or m, None, options, account)
    check_size(n * m, MAX_CELLS, "cells")
    return _read_rows(cells.tolist(), options.candidates, None, options, account)


def _cell(value: object) -> str:
    """A list of names becomes a checkbox answer, with a name to a line."""
    if is_collection(value) and isinstance(value, Iterable):
        parts = map(cell_text, value)
        return "\n".join(sorted(parts) if isinstance(value, set | frozenset) else parts)
    text = cell_text(value).strip()
    return "" if text in ("<NA>", "NaT") else text


def _headed_grid(headers: list[str], rows: list[Row], unit: str) -> Grid:
    """The header counts as row 0."""
    if not rows or not headers:
        raise InputError("No ballots found. An election needs at least one.")
    return Grid([tuple(headers), *rows], list(range(len(rows) + 1)), is_headed=True, unit=unit)


def _read_columns(headers: list[str], rows: list[Row], options: Options, account: Account) -> Reading:
    return read_grid(_headed_grid(headers, rows, "Row"), options, account)


def _read_frame(frame: Any, options: Options, account: Account) -> Reading:
    check_size(frame.shape[0] * frame.shape[1], MAX_CELLS, "cells")
    headers = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    if not hasattr(frame, "itertuples"):
        return _read_columns(headers, [tuple(map(_cell, row)) for row in frame.iter_rows()], options, account)
    labelled = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    rows = [tuple(map(_cell, row)) for row in frame.itertuples(index=labelled, name=None)]
    # The index names the voters, unless it says that it names the candidates.
    label = "candidate" if is_candidate(str(frame.index.name)) else "voter"
    return _read_columns([label, *headers] if labelled else headers, rows, options, account)


def _read_records(
    records: list[Any], layout: str, candidates: Any, options: Options, account: Account
) -> Reading:
    """Records are a table, unless some key holds each voter's list of candidates."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(keys) * len(records), MAX_CELLS, "cells")
    listing = [key for key in keys if any(is_collection(record.get(key)) for record in records)]
    rows = [tuple("" if key in listing else _cell(record.get(key)) for key in keys) for record in records]
    if not listing:
        if candidates is not None:
            raise InputError(
                "The ballots are records, which name their own candidates. Leave the candidates out."
            )
        return _read_columns(list(map(str, keys)), rows, options, account)
    options.allow("records", "column", "weight_column", "ignore_column", "candidates", "top")
    grid = _headed_grid(list(map(str, keys)), rows, "Ballot")
    plan = Plan(grid, options, account, grid.rows[1:], grid.lines[1:])
    plan.make_columns(grid.rows[0])
    plan.fill_columns()
    lists = [column for column in plan.columns if keys[column.at] in listing]
    if options.column is None and len(lists) > 1:
        raise InputError(f"Several keys hold lists. Choose one with --column:{menu_of(lists)}")
    chosen = lists[0] if options.column is None else plan.find(options.column)
    chosen.role = Role.CHOICES
    plan_weights(plan)
    account.ignored += [column.name for column in plan.having(None, Role.IGNORED)]
    ballots = [record.get(keys[chosen.at]) for record in records]
    return read_sets(layout, ballots, candidates, row_weights(plan) or None, options, account)
