"""The examples in the README and the docs run, page by page, in a folder that holds a copy of examples/.

- pycon blocks are doctests.
- python blocks are executed, or written to a file if their first line is `# name.py`.
- In console blocks each command is run, and each line shown must be in its output. `...` skips lines.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

import varvote

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)


def run_console(text):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.M)[1:]:
        command, *shown = example.splitlines()
        done = subprocess.run(
            command, shell=True, capture_output=True, encoding="utf-8", env=environment, check=False
        )
        output = done.stdout + done.stderr
        assert "Traceback" not in output, output
        assert shown or done.returncode in (0, 1), output
        for line in shown:
            assert line.strip() == "..." or line.strip() in output, f"{command}\n{line}\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "reports").mkdir()
    shutil.copy(ROOT / "reports/report.json", tmp_path / "reports")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    assert text.startswith("# ")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", text)):
        assert (page.parent / target).exists(), target
    for language, code in BLOCK.findall(text):
        if language == "console":
            run_console(code)
        elif language == "python" and (file := re.match(r"# (\w+\.py)\n", code)):
            Path(file[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
            names = test.globs


def test_the_api_page_lists_everything_that_is_public():
    listed = re.findall(r"^::: varvote\.(\w+)$", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.M)
    assert sorted(listed) == sorted([*varvote.__all__, *varvote._PUBLIC_MODULES])
