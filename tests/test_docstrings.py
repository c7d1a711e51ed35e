"""Every example in a docstring runs, and every public function has one."""

import doctest
import inspect
from importlib import import_module

import pytest
from helpers import ROOT

import varvote


def modules_with_examples():
    """Found from the files, so that none can be forgotten."""
    for folder, package in (
        ("src/varvote", "varvote"),
        ("rules", "varvote.rules"),
        ("axioms", "varvote.axioms"),
    ):
        for file in sorted((ROOT / folder).rglob("*.py")):
            if ">>> " in file.read_text(encoding="utf-8"):
                parts = file.relative_to(ROOT / folder).with_suffix("").parts
                yield ".".join([package, *parts]).removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(name), optionflags=doctest.ELLIPSIS)
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    "name", [name for name in varvote.__all__ if inspect.isfunction(getattr(varvote, name))]
)
def test_a_public_function_has_an_example(name):
    assert ">>> " in getattr(varvote, name).__doc__
