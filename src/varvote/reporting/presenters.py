"""The functions behind `str(result)`, plots and notebook output, which `core.display` asks for by name."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

# Each is imported on first use: printing a cell must not load matplotlib.
_HOMES = {
    "cell_html": "notebook",
    "cell_text": "wording.cells",
    "counterexample_text": "wording.cells",
    "design_text": "wording.designs",
    "election_html": "notebook",
    "outcome_html": "notebook",
    "proof_text": "wording.proofs",
    "rate_study_figure": "studies.rate_plots",
    "rate_study_html": "studies.rate_tables",
    "rate_study_text": "studies.rate_tables",
    "report_document": "table.documents",
    "report_html": "table.documents",
    "size_study_figure": "studies.size_plots",
    "size_study_html": "studies.size_tables",
    "size_study_text": "studies.size_tables",
    "study_csv": "studies.spreadsheet",
    "study_failure_text": "studies.failures",
}


def presenter(name: str) -> Callable[..., Any]:
    function: Callable[..., Any] = getattr(import_module(f"varvote.reporting.{_HOMES[name]}"), name)
    return function
