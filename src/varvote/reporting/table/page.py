"""The report as one self-contained web page, and as a fragment for Jupyter.

The findings, the table and the definitions are in the page's HTML, so they need no script. The scripts add
the details, the filters, the cards and the questions, from the data of `page_data`.
"""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from varvote.reporting.html import render_fragment, render_page
from varvote.reporting.report import Report
from varvote.reporting.table import findings_text, summary
from varvote.reporting.table.findings import findings
from varvote.reporting.table.page_data import SHADES, report_data, shade
from varvote.reporting.table.size_profiles import profile_svg, profiles_method
from varvote.reporting.wording.rates import rates_method

_RULES_IN_FULL = 3  # a notebook spells out the counterexamples of up to this many rules
_STYLES = ["base.css", "report.css", "report-table.css", "report-details.css"]
# Joined into one module, in this order.
_SCRIPTS = [
    "base.js", "report-view.js", "report-table.js", "report-grids.js", "report-cards.js", "report-details.js",
    "report-chooser.js", "report.js",
]  # fmt: skip


def render(report: Report) -> str:
    profiles = summary.size_profiles(report)
    return render_page(
        "report.html",
        _STYLES,
        _SCRIPTS,
        **_shared_values(report),
        data=report_data(report),
        found=findings(report),
        link=_link,
        shade=shade,
        shades=SHADES,
        rates_method=rates_method(report.cells),
        plots={spec: (profile_svg(spec, sizes), sizes["description"]) for spec, sizes in profiles.items()},
        sizes_method=profiles_method(profiles),
    )


def notebook(report: Report) -> str:
    """Without scripts or style sheets, which Jupyter strips from a notebook that is not trusted."""
    in_full = len(report.rules) <= _RULES_IN_FULL
    spelled_out = [cell for cell in report.cells if in_full and cell.counterexample]
    return render_fragment("notebook.html", **_shared_values(report), spelled_out=spelled_out)


def _shared_values(report: Report) -> dict[str, Any]:
    return {
        "report": report,
        "summary": summary,
        "words": findings_text,
        "groups": summary.grouped(report),
        "rule_titles": summary.titles(report.rules),
        "axiom_titles": summary.titles(report.axioms),
        "warnings": _warnings(report),
        "listings": _listings(report),
    }


def _warnings(report: Report) -> dict[str, list[tuple[str, str, str]]]:
    """What belongs next to the table. By heading: a rule, a link and a text."""
    return {
        "Errors": [
            (cell.rule, _link(rule=cell.rule, axiom=cell.axiom), " ".join(summary.grounds(cell)))
            for cell in summary.errors(report)
        ],
        "Read these marks with care": [
            (rule, _link(rule=rule), caution)
            for rule, cautions in summary.cautions(report).items()
            for caution in cautions
        ],
    }


def _listings(report: Report) -> dict[str, list[tuple[str, str, str]]]:
    """What can wait to be opened, in the same form."""
    return {
        "Names that mean something else elsewhere": [
            (", ".join(names), "", note) for names, note in summary.notes(report)
        ],
        "Rules left out": [
            (rule, "", f"Not seen to have {findings_text.listed(lacks)}.")
            for rule, lacks in report.left_out.items()
        ],
        "Inferred from the search": [
            (rule, _link(rule=rule), remark) for rule, remark in summary.remarks(report)
        ],
    }


def _link(**place: str) -> str:
    return "#" + urlencode(place, safe=":/,", errors="replace")
