import os
import subprocess
import sys

import pytest
from helpers import ROOT

SAVED = ROOT / "tests/support/released/0.1.0/report.json"


def output(*words, encoding):
    command = [sys.executable, "-m", "varvote", *map(str, words)]
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    return subprocess.run(command, capture_output=True, env=environment, check=True).stdout


@pytest.mark.parametrize("document", ["markdown", "html", "csv"])
def test_documents_are_utf8_under_any_code_page(document):
    words = ["report", "--from", SAVED, "--format", document]
    assert output(*words, encoding="cp1252") == output(*words, encoding="utf-8")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_text_loses_no_mark(encoding):
    text = output("report", "--from", SAVED, encoding=encoding)
    assert b"?" not in text
    assert b"\\u" not in text


def test_names_outside_the_code_page_stay_apart(tmp_path):
    (tmp_path / "poll.csv").write_text("voter,山田,佐藤\nv1,1,0\nv2,1,1\n", encoding="utf-8")
    text = output("elect", tmp_path / "poll.csv", "--rule", "av", encoding="cp1252")
    assert b"\\u5c71\\u7530" in text
    assert b"\\u4f50\\u85e4" in text
