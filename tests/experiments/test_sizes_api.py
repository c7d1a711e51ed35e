import csv
import io
import json
import math
import random
import tracemalloc
from collections import Counter
from functools import partial

import numpy as np
import pytest

from varvote import Election, InputError, LimitReached, get_rule, rule
from varvote.core.catalogue import default_rules
from varvote.experiments import sizes as measured_sizes
from varvote.experiments.settings import Entrant
from varvote.experiments.size_batches import has_batch_form
from varvote.experiments.size_counting import SizeQuestion
from varvote.experiments.sources import Impartial
from varvote.experiments.statistics import mean_interval, student_quantile

sizes = partial(measured_sizes, workers=0, progress=False, samples=40)


@pytest.mark.parametrize("pick", ["all", "smallest", "largest"])
@pytest.mark.parametrize(("voters", "candidates", "p"), [(4, 6, 0.5), (6, 5, 0.1), (1, 1, 0.5)])
def test_batches_count_what_listing_every_winner_counts(pick, voters, candidates, p):
    rules = [each.using(pick=pick) for each in default_rules() if has_batch_form(each)]
    source = Impartial(p, voters, candidates, 0)
    elections = list(source.elections(0, 60))
    listed = [[list(each(election)) for election in elections] for each in rules]
    for measure, choose in (("smallest", min), ("largest", max), ("one", min)):
        found = SizeQuestion(measure).count([Entrant(each, "", {}) for each in rules], source, range(60))
        for counts, winners in zip(found, listed, strict=True):
            assert counts.sizes == Counter(choose(map(len, tied)) for tied in winners)
            assert counts.tied == sum(len(tied) > 1 for tied in winners)


def test_the_figures_are_those_of_the_exact_distribution():
    (row,) = sizes("nav:share=1/2", candidates=4, voters=6, samples=50_000)
    above, level = 22 / 64, 20 / 64
    assert row.interval[0] < 4 * above < row.interval[1]
    assert row.std == pytest.approx(math.sqrt(4 * above * (1 - above)), abs=0.01)
    assert row.empty_share == pytest.approx((1 - above) ** 4, abs=0.006)
    assert row.tie_share == pytest.approx(1 - (1 - level) ** 4, abs=0.006)


def test_the_interval_is_students_unless_the_samples_hide_the_spread():
    assert [student_quantile(k) for k in (4, 5, 10, 1000)] == pytest.approx(
        [2.776, 2.571, 2.228, 1.962], abs=1e-3
    )
    assert mean_interval({1: 50, 3: 50}, 5) == pytest.approx((2 - 0.1994, 2 + 0.1994), abs=1e-4)
    assert mean_interval({0: 1000}, 20) == pytest.approx((0, 0.06), abs=1e-3)
    assert mean_interval({0: 999, 1: 1}, 20)[1] > mean_interval({0: 1000}, 20)[1]


@pytest.mark.parametrize("culture", [None, "urn:alpha=0.3"])
def test_a_rule_meets_the_same_elections_with_or_without_a_batch_form(culture):
    fast, plain = sizes(["mean", lambda election: get_rule("mean")(election)], culture=culture, candidates=5)
    assert (fast.distribution, fast.ties) == (plain.distribution, plain.ties)
    assert sizes("mean", culture=culture, candidates=5)[0] == fast


def test_the_three_measures_of_the_greedy_cover():
    greedy, elections = get_rule("greedy-mrc"), list(Impartial(0.3, 12, 8, 0).elections(0, 80))
    means = []
    for measure, size in (("smallest", min), ("one", None), ("largest", max)):
        (row,) = result = sizes(greedy, voters=12, candidates=8, p=0.3, samples=80, measure=measure)
        outcomes = map(greedy, elections)
        assert row.distribution == Counter(size(map(len, o)) if size else len(o.one()) for o in outcomes)
        assert f"the {measure} winning committee" in str(result)
        means.append(row.mean)
    assert means[0] < means[1] < means[2]


def test_any_number_of_workers_gives_the_same_result():
    def moody(election):
        return range(1 // (election.scores[0] < 7))

    options = {"candidates": 6, "voters": [5, 9], "samples": 150, "seed": 5}
    alone = sizes(["nav", "mrc", moody], **options)
    assert sizes(["nav", "mrc", moody], **options, workers=3) == alone
    assert [row.error is None for row in alone] == [True] * 5 + [False]
    assert sizes(["nav", "mrc", moody], **{**options, "seed": 6}).rows != alone.rows


def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    options = {"candidates": 6, "culture": "resampling", "p": [0.2, 0.6]}
    settings = {
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as cluster:
        remote = sizes(["nav", "mrc"], **options, scheduler=cluster.scheduler_address)
    assert remote == sizes(["nav", "mrc"], **options)


@pytest.mark.parametrize(
    ("spec", "few", "many"),
    [("av", 10_000, 100_000), (lambda e: [c for c, s in enumerate(e.scores) if s], 400, 1600)],
)
def test_memory_does_not_grow_with_the_samples(spec, few, many):
    def peak(samples):
        tracemalloc.start()
        sizes(spec, samples=samples, voters=1, candidates=30)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(many) < peak(few) + 250_000


def test_a_sweep_reaches_the_rules_that_leave_the_parameter_open():
    result = sizes(["csa", "ncsa:q=0.5", "av", "quota"], sweep={"q": "0:0.5:0.25", "share": ["1/3", 0.29]})
    specs = ["csa:q=0", "csa:q=0.25", "csa:q=0.5", "ncsa:q=0.5", "av", "quota:share=1/3", "quota:share=0.29"]
    assert [row.rule for row in result] == specs
    assert [row.distribution for row in result] == [row.distribution for row in sizes(specs)]


def test_a_sweep_of_the_culture_and_of_the_shape():
    result = sizes("mv", culture="noise", p=0.29, sweep={"phi": [0, 1]}, candidates=[10, 100], voters="3:4")
    assert len(result) == 8
    assert [row.mean for row in result if row.parameters["phi"] == 0] == [2, 2, 29, 29]
    assert [row.parameters["p"] for row in sizes("av", p=np.arange(0.05, 0.2, 0.05)[:3])] == [0.05, 0.1, 0.15]


def test_resampling_keeps_the_names_and_by_default_the_voters():
    election = Election([{0}, {0, 1}], ["Ann", "Bo"], counts=[4, 3])
    named, unanimous = sizes([lambda election: {"Ann"}, "uv"], resample=election)
    assert (named.voters, named.candidates, named.distribution) == (7, 2, {1: 40})
    assert 1 <= unanimous.mean < 1.1


def test_any_sampler_will_do():
    def first(voters, candidates, size):
        return [set(range(size))] * voters

    def unseeded(voters, candidates):
        return [{c for c in range(candidates) if random.random() < np.random.random()} for _ in range(voters)]

    assert [row.mean for row in sizes("uv", culture=first, sweep={"size": "1:3"})] == [1, 2, 3]
    state = random.getstate()
    assert sizes("mv", culture=unseeded, voters=3) == sizes("mv", culture=unseeded, voters=3)
    assert random.getstate() == state


def test_a_sampler_of_prefsampling():
    oracle = pytest.importorskip("prefsampling.approval")
    result = sizes("uv", culture=partial(oracle.urn, alpha=0.1), p=[0, 1], candidates=4, workers=1)
    assert [row.mean for row in result] == [0, 4]
    assert result[0].culture == "sampler urn:alpha=0.1,p=0"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p": math.nan}, "from 0 to 1"),
        ({"p": True}, "from 0 to 1"),
        ({"p": []}, "from 1 to"),
        ({"p": "0.9:0.1:0.1"}, "must rise"),
        ({"p": "0.1:0.9"}, "needs a step"),
        ({"p": "0:1:1e-9"}, "larger step"),
        ({"p": 0.2, "culture": "urn:p=0.3"}, "set twice"),
        ({"p": 0.2, "sweep": {"p": 0.3}}, "set twice"),
        ({"p": 0.2, "culture": "euclidean"}, "no parameter p"),
        ({"voters": 2.5}, "whole number"),
        ({"voters": 10**8, "culture": "urn"}, "too many to draw"),
        ({"candidates": 0}, "whole number"),
        ({"samples": 0}, "whole number"),
        ({"seed": -1}, "whole number"),
        ({"measure": "mean"}, "Unknown measure"),
        ({"time_limit": math.nan}, "seconds"),
        ({"sweep": {"qq": 1}}, "Did you mean 'q'"),
        ({"sweep": {"q": 2}}, "from 0 to 1"),
        ({"sweep": "q=1"}, "must map"),
        ({"sweep": {"q": "0:1:0.001"}, "voters": "1:1000"}, "Sweep fewer"),
        ({"resample": [{0}], "culture": "urn"}, "only one"),
        ({"resample": Election([{0}], 2), "candidates": 3}, "keeps its 2"),
        ({"culture": 3}, "culture must be"),
        ({"culture": lambda n, m: [{0}]}, "gave 1 voters"),
        ({"culture": lambda n, m: [{m}] * n}, "Unknown candidate"),
        ({"culture": lambda n, m, phi: []}, "phi"),
        ({"culture": lambda n, m, seed: np.random.default_rng().random((n, m)) < 0.5}, "one seed"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(options, words):
    with pytest.raises(InputError, match=words):
        sizes("csa", **options)


def test_a_limit_spoils_only_its_own_row():
    def modest(election):
        if election.n_voters > 5:
            raise LimitReached("Too many voters.")
        return set()

    result = sizes([modest, "av"], voters=[9, 5, 10**9])
    assert [row.samples for row in result] == [0, 40, 0, 40, 40, 40]
    assert not result.complete and result[0].mean is None
    assert "Too many voters" in str(result) and "too many to draw" in result[2].error


def test_an_unproved_committee_is_not_counted():
    (row,) = sizes("threshold:t=maj", candidates=60, voters=60, measure="one", time_limit=1e-4, samples=1)
    assert row.mean is None and "limit" in row.error


def test_ties_that_a_limit_leaves_open_are_not_guessed(monkeypatch):
    def refuse(_):
        raise LimitReached

    monkeypatch.setattr("varvote.solvers.lazy.Solved.tied", property(refuse))
    (row,) = result = sizes("greedy-mrc", samples=5)
    assert (row.samples, row.tie_share, result.complete) == (5, None, False)
    assert "?" in str(result)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (lambda ranked, voters: np.ones((len(ranked), 21), bool), "disagrees with the rule"),
        (lambda ranked, voters: np.zeros((len(ranked), 21), bool), "no winning size"),
        (lambda ranked, voters: ranked.fill(0), "must return booleans"),
        (lambda ranked, voters: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_wrong_batch_form_is_reported(form, words):
    nobody = rule(lambda election: set())
    nobody.batch(form)
    wrong, sound = sizes([nobody, "av"])
    assert words in wrong.error
    assert sound == sizes("av")[0]


def test_a_name_stays_text_in_every_form(tmp_path):
    odd = rule(name="=<b>$\\x$\x1b" + "long" * 30)(lambda election: set())
    result = sizes([odd, "av"], p="0.1:0.3:0.1")
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
    assert "\x1b" not in str(result) and max(map(len, str(result).splitlines())) <= 80
    first, *_, last = csv.DictReader(io.StringIO(result.to_csv()))
    assert first["rule"].startswith("'=") and first["size_0"] == "40"
    assert float(last["mean"]) == json.loads(json.dumps(result.to_json()))["rows"][-1]["mean"]
    figure = result.plot(tmp_path / "a.svg")
    assert list(figure.axes[0].lines[1].get_ydata()) == [row.mean for row in result.rows[3:]]
    result.plot(tmp_path / "b.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


def test_without_a_sweep_the_plot_shows_distributions():
    (row,) = result = sizes("nav")
    figure = result.plot()
    assert [round(bar.get_center()[0]) for bar in figure.axes[0].patches] == list(row.distribution)
    assert figure._repr_png_().startswith(b"\x89PNG")
