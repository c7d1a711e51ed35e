"""The report as CSV."""

import csv
import io

from varvote.core.text import printable, spreadsheet_text
from varvote.reporting.report import Report
from varvote.reporting.summary import state


def render(report: Report) -> str:
    rows = [["rule", "axiom", "verdict"], *([c.rule, c.axiom, state(c)] for c in report.cells)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([spreadsheet_text(printable(v)) for v in r] for r in rows)
    return text.getvalue()
