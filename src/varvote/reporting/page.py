"""The report as a web page, and as a fragment for Jupyter."""

from html import escape

from varvote.reporting.report import Report


def notebook(report: Report) -> str:
    return f"<pre>{escape(report.render())}</pre>"


def render(report: Report) -> str:
    return f'<!doctype html><meta charset="utf-8"><title>varvote report</title>{notebook(report)}\n'
