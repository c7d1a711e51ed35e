import json
import os
import signal
import subprocess
import sys
import time

import pytest
from helpers import varvote

from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.search.engine import dispatch
from varvote.search.engine.efforts import EFFORTS
from varvote.search.engine.run import search
from varvote.workers.pool import InlinePool

RULE = """
from pathlib import Path
from varvote import rule
from my_limits import LIMIT
EXTRA = int(Path(__file__).with_name("extra.txt").read_text())

@rule
def top(election):
    if election.n_voters == LIMIT + EXTRA + 0:
        return set()
    return {c for c, score in enumerate(election.scores) if score == max(election.scores)}
"""


@pytest.fixture
def searcher(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(RULE)
    (tmp_path / "my_limits.py").write_text("LIMIT = 100")
    (tmp_path / "extra.txt").write_text("0")
    run_part = dispatch.run_part

    def run(stop_after=None):
        parts = []

        def counting(*arguments):
            if len(parts) == stop_after:
                raise KeyboardInterrupt
            parts.append(arguments)
            return run_part(*arguments)

        monkeypatch.setattr(dispatch, "run_part", counting)
        rules, axioms = resolve_rules(tmp_path / "mine.py"), resolve_axioms(["unanimity", "majority"])
        cells = search(rules, axioms, InlinePool(), EFFORTS["quick"], checkpoints=tmp_path / "cache")
        return [cell.to_json() for cell in cells], len(parts)

    return run


def test_a_run_resumes_from_its_finished_parts_even_with_a_torn_line(searcher, tmp_path):
    whole, parts = searcher()
    assert list((tmp_path / "cache").iterdir()) == []
    with pytest.raises(KeyboardInterrupt):
        searcher(stop_after=parts - 10)
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:-20])
    assert searcher() == (whole, 11)


@pytest.mark.parametrize(
    ("file", "text"),
    [("mine.py", RULE.replace("+ 0", "- 94")), ("my_limits.py", "LIMIT = 6"), ("extra.txt", "-97")],
)
def test_an_edited_rule_is_never_served_old_results(searcher, tmp_path, file, text):
    whole, parts = searcher()
    assert whole[0]["verdict"] == "holds"
    with pytest.raises(KeyboardInterrupt):
        searcher(stop_after=parts - 1)
    (tmp_path / file).write_text(text)
    resumed = searcher()
    assert resumed == searcher()
    assert resumed[0][0]["verdict"] == "violated"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_command_resumes_after_a_signal(tmp_path, how):
    words = ["check", "mrc", "--axiom", "consistency", "--axiom", "dominance", "--format", "json"]
    environment = {**os.environ, "VARVOTE_CACHE": str(tmp_path)}
    command = [sys.executable, "-m", "varvote", *words]
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        while process.poll() is None and not any(file.stat().st_size > 2000 for file in tmp_path.iterdir()):
            time.sleep(0.01)
        process.send_signal(how)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode in (130, -signal.SIGKILL)
    resumed = varvote(*words, env=environment, status=1)
    assert "Resumed" in resumed.stderr
    assert json.loads(resumed.stdout)["cells"] == json.loads(varvote(*words, status=1).stdout)["cells"]
