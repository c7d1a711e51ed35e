import shutil
import subprocess

import pytest
from sample_reports import AWKWARD, committed, named, searched

from varvote.reporting.report import narrowed

PAPER = r"""\documentclass[twocolumn]{article}
\usepackage{amssymb,graphicx}
\newcommand{\varvoteviolated}{no}
\begin{document}
Before Table~\ref{varvote-1}. \input{report} \input{report} Afterwards.
\end{document}
"""


def typeset(folder, report, paper=None):
    """The text of the PDF."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("this needs pdflatex and pdftotext")
    (folder / "report.tex").write_text(report.render("latex"), "ascii")
    (folder / "main.tex").write_text(paper or report.render("latex"))
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex"],
        cwd=folder,
        capture_output=True,
    )
    log = (folder / "main.log").read_text("latin-1")
    assert done.returncode == 0, log[-2000:]
    assert not [word for word in ("Overfull", "Float too large", "Missing character") if word in log]
    return subprocess.check_output(["pdftotext", "-raw", "main.pdf", "-"], cwd=folder, encoding="utf-8")


def test_proved_cells_are_apart_from_searched_ones():
    text = searched().render("latex")
    assert r"{av} & \varvoteproved & \varvoteviolated & \varvoteviolated & \varvoteholds \\" in text
    assert "with up to 4 candidates" in text and "not a proof" in text and "Effort quick, seed 0" in text


def test_it_goes_into_a_paper(tmp_path):
    text = typeset(tmp_path, searched(), PAPER)
    assert "Afterwards" in text and "support-monotonicity" in text and "no no" in text


def test_names_stay_text(tmp_path):
    text = typeset(tmp_path, named([*AWKWARD, "x" * 150])).replace(" ", "")
    for name in ("<script>alert(1)</script>", "a|b", "50%", "=1+1", "\\input{missing}", "[1]*", "[U+89C4]"):
        assert name in text


def test_a_large_table_is_split_and_each_part_has_the_scope(tmp_path):
    text = typeset(tmp_path, named([f"rule-{n}" for n in range(45)], [f"axiom-{n}" for n in range(30)]))
    assert "part 4 of 4" in text and "rule-44" in text and "axiom-29" in text
    assert text.count("Unviolated") == 4


def test_the_catalogue_fits_two_pages(tmp_path):
    text = typeset(tmp_path, committed())
    assert "part 2 of 2" in text and text.count("\f") == 2


def test_a_table_with_no_rule_left_compiles(tmp_path):
    report = narrowed(searched(), ["av"], None).requiring("independence")
    assert "0 of 1" in " ".join(typeset(tmp_path, report).split())
