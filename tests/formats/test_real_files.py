import json

import pytest
from helpers import real_file

from varvote import InputError
from varvote.formats import load, load_bytes, write

SCORED = """
    00026-00000001.cat 00033-00000002.cat 00039-00000001.cat 00039-00000003.cat 00057-00000001.cat
    legacy_00026-00000001.toc France_Toulouse_2022.pb Hungary_Budapest_2024.pb Netherlands_Amsterdam_613.pb
    Netherlands_Assen_2024.pb US_Seattle_2019_District_3.pb test7.abc.yaml test8.abc.yaml
    voter_autrement_2017_approval.csv polis_brexit_participants-votes.csv
""".split()  # noqa: SIM905


@pytest.mark.parametrize("name", SCORED)
def test_scores_with_and_without_the_name(name):
    expected = json.loads(real_file("expected.json").read_text("utf-8"))[name]
    for reading in (load(real_file(name)), load_bytes(real_file(name).read_bytes(), "upload")):
        assert reading.election.n_voters == expected["voters"]
        assert dict(zip(reading.ids, reading.election.scores, strict=True)) == expected["scores"]
        assert len(set(reading.election.names)) == len(expected["scores"])


@pytest.mark.parametrize("ending", ["cat", "csv", "json"])
@pytest.mark.parametrize(
    "name", ["France_Toulouse_2022.pb", "00057-00000001.cat", "test7.abc.yaml", SCORED[-1]]
)
def test_round_trip(name, ending, tmp_path):
    election = load(real_file(name)).election
    write(election, tmp_path / f"out.{ending}")
    again = load(tmp_path / f"out.{ending}").election
    assert (again.names, again.tally) == (election.names, election.tally)


def test_survey_needs_its_question_named():
    with pytest.raises(InputError, match=r"(?s)several checkbox questions.*--column.*Dask APIs"):
        load(real_file("gforms_dask_2019.csv"))
    election = load(real_file("gforms_dask_2019.csv"), column="Dask APIs").election
    assert (election.n_voters, election.n_candidates) == (259, 12)


def test_survey_reads_the_same_when_joined_by_commas():
    data = real_file("gforms_dask_2019.csv").read_bytes()
    pandas = pytest.importorskip("pandas")
    frame = pandas.read_csv(real_file("gforms_dask_2019.csv"))
    for column in ("Dask APIs", "Local machine or Cluster?"):
        frame[column] = frame[column].str.replace(";", ", ")
        assert load(frame, column=column).election == load_bytes(data, "", column=column).election


def test_rankings_need_a_cut():
    with pytest.raises(InputError, match=r"rankings.*--top"):
        load(real_file("00002-00000001.soi"))
    assert sum(load(real_file("00002-00000001.soi"), top=1).election.scores) == 475


def test_chosen_categories_agree_with_preflibtools():
    instances = pytest.importorskip("preflibtools.instances")
    oracle = instances.CategoricalInstance(str(real_file("00039-00000001.cat")))
    scores = [0] * oracle.num_alternatives
    for ballot, count in oracle.multiplicity.items():
        for candidate in (*ballot[0], *ballot[1]):
            scores[candidate - 1] += count
    assert list(load(real_file("00039-00000001.cat"), approve=["yes", 2]).election.scores) == scores
