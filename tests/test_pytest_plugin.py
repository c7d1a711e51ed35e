import subprocess
import sys

import pytest

PROJECT = """
from varvote import rule
from varvote.testing import parametrize_with_axioms

@rule
def leaders(election):
    if election.n_voters >= {breaks_at}:
        return {instead}
    return {{c for c, s in enumerate(election.scores) if s == max(election.scores)}}

@parametrize_with_axioms({arguments})
def test_axioms(case):
    {body}
"""


@pytest.fixture
def project(pytester, monkeypatch):
    monkeypatch.delenv("CI", raising=False)  # under which Hypothesis keeps no database

    def run(arguments, *options, breaks_at=1000, instead="set()", body="case.check()"):
        source = PROJECT.format(arguments=arguments, breaks_at=breaks_at, instead=instead, body=body)
        pytester.makepyfile(test_mine=source)
        return pytester.runpytest_subprocess("--strict-markers", "-v", "-rxs", *options)

    return run


def test_a_test_for_each_pair_with_expected_violations_under_xdist(project):
    pytest.importorskip("xdist")
    expected = "{'leaders': {'majority': 'only the top wins'}, 'uv': {'majority': 'all must agree'}}"
    axioms = "['unanimity', 'majority', 'support-monotonicity']"
    result = project(f"[leaders, 'uv'], {axioms}, expected_violations={expected}", "-n2")
    result.assert_outcomes(passed=2, xfailed=2, failed=1, skipped=1)
    result.stdout.fnmatch_lines_random(
        [
            "XFAIL *test_axioms[[]leaders-majority] - only the top wins",
            "leaders × support-monotonicity: violated",
            "*election = Election(*",
            "Reproduce with: varvote check *test_mine.py:leaders --axiom support-monotonicity --effort quick",
            "SKIPPED*premise of support-monotonicity never arose for uv",
        ]
    )


def test_an_expected_violation_is_strict_and_does_not_excuse_an_error(project):
    arguments = "leaders, 'unanimity', expected_violations={'unanimity': 'it did once'}"
    project(arguments).stdout.fnmatch_lines(["*XPASS(strict)* it did once", "*1 failed*"])
    project(arguments, breaks_at=2, instead="1 / 0").stdout.fnmatch_lines(
        ["*ZeroDivisionError*", "*1 failed*"]
    )


def test_a_mistyped_expectation_and_an_empty_body_are_refused(project):
    project("leaders, expected_violations={'majorty': 'why'}").stdout.fnmatch_lines(
        ["*Did you mean 'majority'*"]
    )
    project("leaders, 'unanimity'", body="pass").stdout.fnmatch_lines(
        ["*must call case.check()*", "*1 failed*"]
    )


def test_profiles_and_the_example_database_are_respected(project, pytester):
    pytester.makeconftest(
        "from hypothesis import Phase, settings\nsettings.register_profile('replay', phases=[Phase.reuse])"
    )
    replay = ("leaders, 'unanimity'", "--hypothesis-profile=replay")
    project(*replay, breaks_at=15).assert_outcomes(skipped=1)  # Hypothesis has nothing to replay
    project(replay[0], breaks_at=15).stdout.fnmatch_lines(
        ["*(1 candidate, 15 voters; a smaller one may exist)"]
    )
    project(*replay, breaks_at=15).assert_outcomes(failed=1)
    project(*replay, "--varvote-effort=standard", breaks_at=17).stdout.fnmatch_lines(
        ["*(1 candidate, 17 voters; a smaller one may exist)"]
    )


def test_the_seed_is_respected(project, pytester):
    def drawn(seed):
        logging = "open('log', 'a').write(repr(election)) and {c for c in range(election.n_candidates)}"
        project("leaders, 'unanimity'", f"--hypothesis-seed={seed}", breaks_at=13, instead=logging)
        text = (pytester.path / "log").read_text()
        (pytester.path / "log").unlink()
        return text

    assert drawn(1) == drawn(1) != drawn(2)


def test_an_unrelated_run_loads_next_to_nothing():
    script = "import sys, varvote.pytest_plugin; print(*sorted(m for m in sys.modules if 'varvote.' in m))"
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [
        b"varvote._version",
        b"varvote.core",
        b"varvote.core.display",
        b"varvote.pytest_plugin",
    ]
