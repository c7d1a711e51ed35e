"""A study's rows as CSV."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from varvote.core.text import printable, spreadsheet_text

_NESTED = ("parameters", "distribution", "example")


def study_csv(records: Sequence[Mapping[str, Any]]) -> str:
    """Rows in their JSON form, with a column for each swept parameter and for each size that occurred."""
    columns = [key for key in records[0] if key not in _NESTED]
    swept = list({key: None for record in records for key in record["parameters"] if key != "p"})
    sizes = sorted({size for record in records for size in record.get("distribution", ())}, key=int)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    # A rule's parameter may be called anything, "mean" included.
    swept_names = [f"parameter_{key}" if key in columns else key for key in swept]
    writer.writerow([*columns, *swept_names, *(f"size_{size}" for size in sizes)])
    for record in records:
        cells = [record[key] for key in columns]
        cells += [record["parameters"].get(key) for key in swept]
        cells += [None if record["error"] else record["distribution"].get(size, 0) for size in sizes]
        writer.writerow(map(_as_cell, cells))
    return stream.getvalue()


def _as_cell(value: Any) -> Any:
    return spreadsheet_text(printable(value)) if isinstance(value, str) else value
