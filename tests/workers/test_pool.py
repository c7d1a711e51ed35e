import threading

import pytest

from varvote import check


def test_a_function_from_a_notebook_or_a_test_runs_in_workers():
    least = 2
    cell = check(lambda e: {c for c, s in enumerate(e.scores) if s >= least}, "unanimity", effort="quick")
    assert cell.counterexample.ballots == [[0]]


def test_a_rule_that_cannot_travel_runs_here_with_a_warning():
    lock = threading.Lock()

    def locked(election):
        with lock:
            return set()

    with pytest.warns(UserWarning, match="Running in this process"):
        assert check(locked, "unanimity", effort="quick").verdict == "violated"


def test_a_copied_function_keeps_its_lines():
    def local(election):
        winners = {0}
        return {c // (election.n_voters - 2) * 0 for c in winners}

    error = check(local, "unanimity", effort="quick").error
    assert (error["file"], error["source"][:12]) == (__file__, "return {c //")
