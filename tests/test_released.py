"""Programs written against a release keep working, and what they stored still opens.

Each folder in support/released/ was written by that release: surface.json by support/surface.py, and the
rest by its commands. Never edit them.
"""

import json

import pytest
import surface
from helpers import ROOT, varvote_json

import varvote
from varvote import Election, Report

RELEASES = sorted((ROOT / "tests/support/released").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, section):
    return json.loads((release / "surface.json").read_bytes())[section]


@pytest.fixture(scope="module")
def today():
    return surface.surface()


def broken_calls(old, new):
    """The parameters through which a call that suited the old signature would now fail."""

    def positional(parameters):
        return [name.strip("/=") for name in parameters if name[0] not in "*."]

    def name_of(parameter):
        return parameter.strip("*/=")

    broken = [was for was, now in zip(positional(old), [*positional(new), None], strict=False) if was != now]
    broken += [name for name in old if name_of(name) not in map(name_of, new)]
    required_before = {name_of(name) for name in old if not name.endswith("=")}
    required_now = [name for name in new if not name.endswith("=") and not name.startswith(("**", "..."))]
    return broken + [name for name in required_now if name_of(name) not in required_before]


def test_the_comparison_of_signatures_sees_each_kind_of_break(release):
    old = ["rule", "axiom=", "*seed="]
    assert not broken_calls(old, ["rule", "axiom=", "voters=", "*seed=", "*prove="])
    for new in (
        ["axiom=", "rule", "*seed="],
        ["rule", "axiom", "*seed="],
        ["rule", "*axiom=", "*seed="],
        ["rule", "axiom="],
        [*old, "*effort"],
    ):
        assert broken_calls(old, new), new


def test_public_names_keep_their_parameters(release, today):
    for name, parameters in recorded(release, "names").items():
        assert not broken_calls(parameters, today["names"][name]), name


def test_classes_keep_their_members(release, today):
    for owner, members in recorded(release, "members").items():
        for name, parameters in members.items():
            assert name in today["members"][owner], (owner, name)
            assert not broken_calls(parameters, today["members"][owner][name]), (owner, name)


def test_commands_keep_their_flags_and_choices(release, today):
    for command, flags in recorded(release, "commands").items():
        for flag, choices in flags.items():
            allowed = today["commands"][command][flag]
            assert not allowed or set(choices) <= set(allowed), (command, flag)


def test_json_only_gains_keys(release, today):
    for call, paths in recorded(release, "json").items():
        assert not set(paths) - set(today["json"][call]), call


def holds_all_of(new, old):
    if isinstance(old, dict):
        return all(key in new and holds_all_of(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds_all_of, new, old))
    return new == old


def test_a_report_opens_whole_and_renders(release, tmp_path):
    report = Report.load(release / "report.json")
    assert holds_all_of(report.to_json(), json.loads((release / "report.json").read_bytes()))
    for file in report.save(tmp_path):
        assert "mrc" in file.read_text(encoding="utf-8")


def test_its_counterexamples_still_fail(release):
    saved = [cell for cell in Report.load(release / "report.json").cells if cell.verdict == "violated"]
    replayed = varvote_json("replay", release / "report.json")["cells"]
    assert saved
    assert [cell["verdict"] for cell in replayed] == ["violated"] * len(saved)


def test_ballots_as_json_open(release):
    expected = Election([{0, 2}, {0, 2}, set(), {1, 2}], ["Ann", "Bo", "Zoë"])
    assert varvote.read(release / "ballots.json") == expected


def test_a_designed_table_is_still_a_rule(release):
    table = varvote.get_rule(release / "design_table.py")
    assert table(Election([{1}, {1}], 2)).always >= {1}
    assert varvote.check(table, "majority", effort="quick", workers=0).verdict == "holds"
