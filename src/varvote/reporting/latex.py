"""The report as LaTeX."""

from varvote.reporting.report import Report


def render(report: Report) -> str:
    table = report.render().encode("ascii", "replace").decode()
    body = f"\\begin{{verbatim}}\n{table}\\end{{verbatim}}"
    return f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
