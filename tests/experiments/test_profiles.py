import itertools
import json
import time

import pytest

from varvote import get_rule
from varvote.core.catalogue import resolve_rules
from varvote.experiments import profiles, sizes
from varvote.reporting.studies.size_behaviour import size_profiles
from varvote.workers.pool import open_pool


def profiled(specs, effort="quick", workers=0, seed=0):
    rules = resolve_rules(specs)
    with open_pool(rules, workers) as pool:
        return size_profiles(rules, pool, seed, effort)


@pytest.mark.parametrize("seed", range(3))
def test_the_words_follow_the_papers_findings(seed):
    nav, csa, first = (
        p["description"] for p in profiled(["nav", "csa:q=0.9", "first-majority"], seed=seed).values()
    )
    assert "Becomes a step near p = 0.5" in nav and "Falls" not in nav
    assert "Rises with more voters" in csa and "step" not in csa
    assert first.count("a little") + first.count("Barely moves") == 2


def test_a_caption_gives_the_ends_of_a_curve_in_order():
    found = profiled("av")["av"]
    few, *_, many = found["by_voters"]["mean"]
    assert few > many
    assert f"with more voters: from {few:.1f} at 10 voters to {many:.1f} at 200" in found["description"]
    assert "Falls" in found["description"]


def test_the_words_come_from_the_numbers_and_not_the_name():
    def first_majority(election):
        return get_rule("nav:share=0.3")(election)

    assert "step near p = 0.3" in profiled(first_majority)["first-majority"]["description"]


def test_a_profile_is_plain_data_that_a_seed_fixes():
    found = profiled(["mrc", "mean"])
    assert json.loads(json.dumps(found)) == found == profiled(["mrc", "mean"], workers=2)
    assert found != profiled(["mrc", "mean"], seed=1)
    (row,) = sizes("mrc", candidates=10, voters=100, p=0.2, samples=found["mrc"]["samples"], workers=0)
    assert found["mrc"]["by_p"][1]["mean"][1] == pytest.approx(row.mean, abs=1e-3)


def test_a_costly_or_failing_rule_says_so_and_spoils_no_other():
    def brute_force(election):
        committees = (set(s) for k in range(11) for s in itertools.combinations(range(10), k))
        return max(committees, key=lambda s: sum(len(s & v) - len(s - v) for v in election.ballots))

    def broken(election):
        return {1 // (election.n_voters - 50) * 0}

    found = profiled([brute_force, broken, "av"])
    assert [profile["status"] for profile in found.values()] == ["too-costly", "error", "measured"]
    assert "ZeroDivisionError" in found["broken"]["description"]


def test_a_rule_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setitem(profiles._WORK, "quick", profiles._WORK["quick"]._replace(seconds=1))
    assert profiled(lambda election: time.sleep(100), workers=1)["lambda"]["status"] == "too-costly"
