"""How long a designer waits: from a save to quick verdicts, and from a toggle to new winners.

Run: python benchmarks/sandbox.py. It needs playwright and chromium. A save is set against a cold
`varvote check --effort quick` of the same file, and a toggle against calling the same rules directly.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tabulate import tabulate

from varvote import Election
from varvote.core.catalogue import resolve_rules

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests/support"))
from browser import chromium, sandbox, visit

VARVOTE = [sys.executable, "-m", "varvote"]
CANDIDATES, VOTERS = 12, 30
SAVE_TARGET, TOGGLE_TARGET = 3.0, 0.2
THINKING = 1.5  # seconds between one verdict and the next save
RULE = """from varvote import rule

@rule
def mine(election):
    top = max(election.scores)
    return {{c for c, score in enumerate(election.scores) if {}}}
"""
CONDITIONS = ["score >= top - 1", "2 * score >= top"]
# From the click until every rule's winners are on the page and the frame is drawn.
TOGGLE = """async (box) => {
  const start = performance.now(), table = document.getElementById("winners");
  document.getElementById(box).click();
  while (table.ariaBusy === "true") await new Promise(requestAnimationFrame);
  await new Promise((done) => setTimeout(done));
  return (performance.now() - start) / 1000;
}"""


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def save(file):
    """Switches between two rules whose verdicts differ, and never writes the same text twice."""
    condition = CONDITIONS[CONDITIONS[0] in file.read_text()]
    file.write_text(RULE.format(condition) + f"# {time.time_ns()}\n")


def saves(file, count, verdicts_arrive):
    def once():
        time.sleep(THINKING)
        return timed(lambda: (save(file), verdicts_arrive()))

    return [once() for _ in range(count)]


def cold_checks(file, count):
    def check():
        done = subprocess.run([*VARVOTE, "check", file, "--effort", "quick"], capture_output=True)
        assert done.returncode == 1, done.stderr

    return saves(file, count, check)


def watched(file, count):
    command = [*VARVOTE, "check", file, "--watch", "--effort", "quick", "--format", "json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            json.loads(process.stdout.readline())
            return saves(file, count, lambda: json.loads(process.stdout.readline()))
        finally:
            process.terminate()


def in_sandbox(file, count, ballots, rng):
    with chromium() as browser, sandbox(file.parent, file.name) as url, visit(browser, url) as page:

        def searching(now):
            page.wait_for_selector(f"#row[aria-busy={str(now).lower()}]", state="attached")

        def toggle():
            return page.evaluate(TOGGLE, f"v{rng.randrange(VOTERS)}c{rng.randrange(CANDIDATES)}")

        searching(False)
        content = json.dumps({"candidates": CANDIDATES, "ballots": ballots}).encode()
        page.set_input_files("#file", {"name": "e.json", "mimeType": "text/plain", "buffer": content})
        page.wait_for_selector(f"#v{VOTERS - 1}c{CANDIDATES - 1}")
        saved = saves(file, count, lambda: (searching(True), searching(False)))
        assert "changed" in page.inner_text("#status")
        page.wait_for_selector("#stage[data-upcoming='']", timeout=600_000)
        idle, busy = [toggle() for _ in range(6 * count)], []
        for _ in range(count):
            save(file)
            searching(True)
            time.sleep(0.5)  # the saved rule's own worker starts afresh
            while page.get_attribute("#row", "aria-busy") == "true":
                busy.append(toggle())
                time.sleep(0.1)
            time.sleep(THINKING)
        return saved, idle, busy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--saves", type=int, default=5)
    count, rng = parser.parse_args().saves, random.Random(0)
    ballots = [[c for c in range(CANDIDATES) if rng.random() < 0.5] for _ in range(VOTERS)]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "mine.py")
        file.write_text(RULE.format(CONDITIONS[0]))
        rules = [*resolve_rules(file), *resolve_rules(None)]

        def call_all():
            election = Election(ballots, CANDIDATES)
            return [rule(election).first(256) for rule in rules]

        direct = [timed(call_all) for _ in range(20)]
        cold, watch = cold_checks(file, count), watched(file, count)
        saved, idle, busy = in_sandbox(file, count, ballots, rng)
    table = []
    for name, times, baseline, target in (
        ("baseline: a cold quick check", cold, cold, None),
        ("save to verdicts, check --watch", watch, cold, SAVE_TARGET),
        ("save to verdicts, sandbox", saved, cold, SAVE_TARGET),
        (f"baseline: {len(rules)} rules called directly", direct, direct, None),
        ("toggle to winners", idle, direct, TOGGLE_TARGET),
        ("toggle to winners, during a search", busy, direct, TOGGLE_TARGET),
    ):
        if times:
            median = statistics.median(times)
            table.append([name, len(times), median, max(times), median / statistics.median(baseline), target])
    print(tabulate(table, ["", "runs", "median s", "worst s", "ratio", "target s"], floatfmt=".3f"))


if __name__ == "__main__":
    main()
