"""Workers check the very rule that the caller holds, or the run says that they differ."""

import importlib
import sys
from functools import partial

import pytest

from varvote import Election, VarvoteError, get_rule
from varvote.workers.pool import InlinePool, open_pool

HELPER = """
from functools import cache
def first(): return 0
@cache
def cached(): return 0
"""
RULES = """
import statistics
from varvote import rule
import identity_helper
from identity_helper import cached
SHIFT = 0
TABLE = {"shift": 0}

class Settings:
    shift = 0

def make():
    offset = 0
    @rule
    def chosen(election, extra=0):
        shifts = SHIFT + TABLE["shift"] + Settings.shift + offset + extra + statistics.median([0])
        return {shifts + identity_helper.first() + cached()}
    return chosen

chosen = make()
"""
ELECTION = Election([{0}], 3)


@pytest.fixture
def module(tmp_path, monkeypatch):
    (tmp_path / "identity_helper.py").write_text(HELPER)
    (tmp_path / "identity_rules.py").write_text(RULES)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    yield importlib.import_module("identity_rules")
    del sys.modules["identity_rules"], sys.modules["identity_helper"]


def edit(module, name, old, new):
    file = importlib.import_module(name).__file__
    with open(file) as stream:
        text = stream.read()
    with open(file, "w") as stream:
        stream.write(text.replace(old, new))


CHANGES = {
    "global": lambda m: setattr(m, "SHIFT", 1),
    "table": lambda m: m.TABLE.update(shift=1),
    "class": lambda m: setattr(m.Settings, "shift", 1),
    "closure": lambda m: setattr(m.chosen.__wrapped__.__closure__[0], "cell_contents", 1),
    "argument": lambda m: m.chosen.arguments.update(extra=1),
    "helper": lambda m: setattr(m.identity_helper, "first", lambda: 1),
    "edited": lambda m: edit(m, "identity_rules", "{shifts +", "{2 + shifts +"),
    "edited helper": lambda m: edit(m, "identity_helper", "first(): return 0", "first(): return 2"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("change", CHANGES)
def test_a_worker_gets_the_rule_as_it_is_now(module, change):
    CHANGES[change](module)
    with open_pool([module.chosen], 1) as pool:
        assert not isinstance(pool, InlinePool)
        assert pool.call(partial(module.chosen, ELECTION)) == module.chosen(ELECTION)


@pytest.mark.parametrize("what", ["statistics.median", "cached"])
def test_what_cannot_be_copied_is_named_and_runs_here(module, monkeypatch, what):
    if what == "cached":
        edit(module, "identity_helper", "cached(): return 0", "cached(): return 2")
    else:
        monkeypatch.setattr(module.statistics, "median", lambda values: 1)
    with pytest.warns(UserWarning, match=f"differs.*{what}"), open_pool([module.chosen], 1) as pool:
        assert pool.call(partial(module.chosen, ELECTION)) == module.chosen(ELECTION)


@pytest.mark.filterwarnings("error")
def test_a_global_that_shares_its_name_with_an_attribute_is_no_difference():
    script = {"__name__": "__main__", "scores": object()}
    exec("def leader(election): return {election.scores.index(1)}", script)
    with open_pool([get_rule(script["leader"])], 1) as pool:
        assert not isinstance(pool, InlinePool)


def test_an_edit_during_a_run_does_not_reach_a_new_worker_unnoticed(module):
    with open_pool([module.chosen], 1) as pool:
        edit(module, "identity_rules", "SHIFT = 0", "SHIFT = 1")
        pool.call(partial(importlib.import_module("os").abort))
        with pytest.raises(VarvoteError, match="SHIFT"):
            pool.call(partial(module.chosen, ELECTION))
