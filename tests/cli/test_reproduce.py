import csv
import json
import re

from helpers import varvote, varvote_json


def test_everything_is_written_and_a_seed_fixes_the_bytes(tmp_path):
    whole, part = tmp_path / "whole", tmp_path / "part"
    document = varvote_json("reproduce", "--samples", 4, "--out", whole, "--workers", 2)
    assert [len(document[key]) for key in ("rows", "q_sweep", "p_sweep", "claims")] == [24, 404, 228, 3]
    rows = {(row["rule"], row["voters"]): row for row in document["rows"]}
    assert rows["csa:q=0.9,pick=smallest", 100]["paper"] == 14.67
    assert rows["first-majority", 20]["differs"] and not rows["av", 20]["differs"]
    assert json.loads((whole / "table.json").read_text())["rows"] == document["rows"]
    table = csv.DictReader((whole / "table.csv").read_text().splitlines())
    assert [float(row["mean"]) for row in table] == [row["mean"] for row in document["rows"]]
    links = set(re.findall(r"\]\((.+?)\)", (whole / "README.md").read_text(encoding="utf-8")))
    assert len(links) == 8 and links <= {file.name for file in whole.iterdir()}

    text = varvote("reproduce", "--samples", 4, "--out", part, "--workers", 1, "--only", "table").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("DIFFERS") == sum(row["differs"] for row in document["rows"])
    written = {file.name: file.read_bytes() for file in part.iterdir()}
    assert written == {
        f"table.{kind}": (whole / f"table.{kind}").read_bytes() for kind in ("md", "csv", "json", "png")
    }


def test_a_wrong_folder_is_refused_before_the_run(tmp_path):
    (tmp_path / "file").touch()
    assert "as a folder" in varvote("reproduce", "--out", tmp_path / "file", status=2).stderr
