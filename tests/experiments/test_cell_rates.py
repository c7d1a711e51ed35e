import json

from varvote import Cell, rates
from varvote.core.catalogue import resolve_axioms, resolve_rules
from varvote.experiments.cell_rates import with_rates
from varvote.reporting.wording.rates import rate_label, rate_of, rate_sentence, rates_method
from varvote.workers.pool import open_pool


def rated(specs, names, verdict="violated", workers=0):
    rules, axioms = resolve_rules(specs), resolve_axioms(names)
    cells = [Cell(rule.spec, axiom.spec, verdict, evidence={"kept": 1}) for rule in rules for axiom in axioms]
    with open_pool([*rules, *axioms], workers) as pool:
        return with_rates(cells, rules, axioms, pool, seed=1)


def test_the_command_repeats_a_cells_rate():
    cheap, costly = rated("largest-gap", ["majority", "consistency"])
    assert cheap.evidence["kept"] and cheap.evidence["rate"]["samples"] > costly.evidence["rate"]["samples"]
    for cell in (cheap, costly):
        stored = json.loads(json.dumps(cell.evidence["rate"]))
        options = {key: stored[key] for key in ("culture", "candidates", "voters", "samples")}
        (row,) = rates(cell.rule, cell.axiom, **options, seed=1, workers=0, progress=False)
        assert [row.to_json()[key] for key in ("rate", "low", "high", "lower_bound")] == [
            stored[key] for key in ("rate", "low", "high", "lower_bound")
        ]
    assert rate_label(costly).startswith("≥") and "lower bound" in rate_sentence(costly)


def test_a_cells_rate_depends_neither_on_the_workers_nor_on_the_other_cells():
    together = rated(["av", "mrc"], ["resoluteness", "independence-of-clones"], workers=2)
    assert rated("mrc", "independence-of-clones") == together[-1:]


def test_a_rate_of_zero_never_reads_as_never():
    rare, inapplicable = cells = rated("av", ["selectivity", "faithfulness"])
    assert (rate_of(rare), rate_label(rare)) == (0, "0 of 400")
    assert rate_sentence(rare).startswith("Not seen in 400 random elections with 6 candidates and 20 voters")
    assert "premise never arose" in rate_sentence(inapplicable)
    assert "resampling culture (phi=0.7, p=0.25)" in rates_method(cells)


def test_only_a_violated_cell_that_can_be_measured_gets_a_rate():
    def small_only(election):
        return {1 // (election.n_voters - 20)}

    def laborious(election):
        return {min(0 for _ in range(10**5))}

    cells = rated([small_only, laborious], "consistency") + rated("av", "resoluteness", verdict="holds")
    assert [cell.evidence for cell in cells] == [{"kept": 1}] * 3
    assert (rate_of(cells[0]), rate_label(cells[0]), rate_sentence(cells[0])) == (None, "", "")
    assert rates_method(cells) == ""
