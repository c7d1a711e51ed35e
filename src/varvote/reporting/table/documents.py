"""The renderer of each format. `Report.render` comes here through `core.display`."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from varvote.core.errors import unknown
from varvote.reporting.report import Report
from varvote.reporting.table import latex, markdown, page, spreadsheet, terminal


def _json(report: Report) -> str:
    """With one entry to a line, so that a changed verdict is a one-line difference in version control."""
    members = [f" {json.dumps(key)}: {_json_value(value)}" for key, value in report.to_json().items()]
    return "{\n" + ",\n".join(members) + "\n}\n"


def _json_value(value: Any) -> str:
    if not isinstance(value, list) or not value:
        return json.dumps(value)
    return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"


_RENDERERS: dict[str, Callable[[Report], str]] = {
    "text": terminal.render,
    "json": _json,
    "markdown": markdown.render,
    "html": page.render,
    "csv": spreadsheet.render,
    "latex": latex.render,
}


def report_document(report: Report, format: str) -> str:
    if format not in _RENDERERS:
        raise unknown("format", format, _RENDERERS)
    return _RENDERERS[format](report)


def report_html(report: Report) -> str:
    """What a notebook shows."""
    return page.notebook(report)
