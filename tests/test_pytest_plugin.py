import subprocess
import sys

import pytest

from varvote.testing import AxiomViolated, WeakEvidence, parametrize_with_axioms

PROJECT = """
from hypothesis import strategies as st
from varvote import Election, rule
from varvote.testing import parametrize_with_axioms

@rule
def leaders(election):
    if {breaks_if}:
        return {instead}
    return {{c for c, s in enumerate(election.scores) if s == max(election.scores)}}

@parametrize_with_axioms({arguments})
def test_axioms(case):
    {body}
"""


@pytest.fixture
def project(pytester, monkeypatch):
    monkeypatch.delenv("CI", raising=False)  # under which Hypothesis keeps no database

    def run(arguments, *options, breaks_if="False", instead="set()", body="case.check()"):
        source = PROJECT.format(arguments=arguments, breaks_if=breaks_if, instead=instead, body=body)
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
    project(arguments, breaks_if="election.n_voters > 1", instead="1 / 0").stdout.fnmatch_lines(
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
    # The search names no candidate, so only Hypothesis can meet this fault, and it does with any example.
    named = "st.integers(1, 5).map(lambda n: Election([{0}] * n, ['Ann']))"
    arguments, breaks_if = f"leaders, 'unanimity', elections={named}", "election.names[0] == 'Ann'"
    replay = "--hypothesis-profile=replay"
    project(arguments, replay, breaks_if=breaks_if).assert_outcomes(skipped=1)  # there is nothing to replay
    project(arguments, breaks_if=breaks_if).stdout.fnmatch_lines(["*ballots  {Ann}", "*1 failed*"])
    project(arguments, replay, breaks_if=breaks_if).assert_outcomes(failed=1)


def test_the_seed_is_respected(project, pytester):
    def drawn(seed):
        logging = "election.n_candidates == 20 and not open('log', 'a').write(repr(election))"
        project("leaders, 'unanimity'", f"--hypothesis-seed={seed}", breaks_if=logging)
        text = (pytester.path / "log").read_text()
        (pytester.path / "log").unlink()
        return hash(text)

    assert drawn(1) == drawn(1) != drawn(2)


def case_of(*arguments, **options):
    (parameter,) = parametrize_with_axioms(*arguments, **options).args[1]
    return parameter.values[0]


def test_large_elections_are_searched_and_so_is_the_users_own_size():
    with pytest.raises(AxiomViolated, match="16 candidates"):
        case_of("size-priority:size=15", "independence").check()
    case = case_of("size-priority:size=200", "majority")
    with pytest.warns(WeakEvidence) as caught:
        case.check()
    assert any("--candidates 202" in str(warning.message) for warning in caught)
    with pytest.raises(AxiomViolated):
        case_of("size-priority:size=200", "majority", candidates=210).check()


def test_a_proof_can_be_demanded():
    case_of("mv", "unanimity", prove=2).check()
    with pytest.raises(pytest.fail.Exception, match="proof up to 2 candidates was demanded"):
        case_of("size-priority:size=15", "unanimity", prove=2).check()


def test_an_unrelated_run_loads_next_to_nothing():
    script = "import sys, varvote.pytest_plugin; print(*sorted(m for m in sys.modules if 'varvote.' in m))"
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [
        b"varvote._version",
        b"varvote.core",
        b"varvote.core.display",
        b"varvote.pytest_plugin",
    ]
