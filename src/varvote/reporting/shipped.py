"""The catalogue's results, shipped in the package so that choosing a rule needs no search.

The file is the committed report, compressed. After that report changes, write it again with

    python -m varvote.reporting.shipped reports/report.json
"""

from __future__ import annotations

import gzip
import json
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from varvote._version import VERSION
from varvote.core.axiom import Axiom
from varvote.core.catalogue import is_shipped
from varvote.core.files import write_atomically
from varvote.core.rule import Rule
from varvote.reporting.report import Report, narrowed, report_from_json

_FILE = Path(__file__).parent / "data" / "catalogue.json.gz"


def shipped_json() -> dict[str, Any]:
    document: dict[str, Any] = json.loads(gzip.decompress(_FILE.read_bytes()))
    return document


def shipped_report(rules: Sequence[Rule], axioms: Sequence[Axiom]) -> Report | None:
    """The shipped results for exactly these rules and axioms, or None unless it has them all.

    A spec alone could be stale in a checkout where the catalogue is being edited, so the version and the
    wording of each definition must match too.
    """
    if not all(map(is_shipped, [*rules, *axioms])):
        return None
    document = shipped_json()
    known_rules = {(rule["spec"], rule["definition"]) for rule in document["rules"]}
    known_axioms = {(axiom["name"], axiom["definition"]) for axiom in document["axioms"]}
    if (
        document["varvote"] != VERSION
        or not known_rules.issuperset((rule.spec, rule.definition) for rule in rules)
        or not known_axioms.issuperset((axiom.spec, axiom.definition) for axiom in axioms)
    ):
        return None
    whole = report_from_json(document)
    rule_entries = {rule["spec"]: rule for rule in whole.rules}
    axiom_entries = {axiom["name"]: axiom for axiom in whole.axioms}
    specs, names = [rule.spec for rule in rules], list(dict.fromkeys(axiom.spec for axiom in axioms))
    # In the order asked for, as a search would give them.
    return replace(
        narrowed(whole, specs, names),
        cells=[whole.cell(spec, name) for spec in specs for name in names],
        rules=[rule_entries[spec] for spec in specs],
        axioms=[axiom_entries[name] for name in names],
        shipped=True,
    )


def _ship(path: str) -> None:
    text = json.dumps(Report.load(path).to_json(), separators=(",", ":"))
    # Without a time stamp, the same report gives the same bytes.
    write_atomically(_FILE, gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    _ship(sys.argv[1])
