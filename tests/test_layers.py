"""What import-linter, whose contracts are in pyproject.toml, cannot see."""

import ast
import re
import tomllib

import pytest
from helpers import ROOT

import varvote

SOURCE = ROOT / "src/varvote"
PUBLIC_MODULES = {"varvote", *(f"varvote.{name}" for name in varvote._PUBLIC_MODULES)}
CATALOGUE = sorted([*(ROOT / "rules").rglob("*.py"), *(ROOT / "axioms").rglob("*.py")])
MOST_PRIVATE_REACHES = 20


def nodes(file):
    return ast.walk(ast.parse(file.read_bytes()))


@pytest.mark.parametrize("file", CATALOGUE, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_the_catalogue_imports_only_what_a_plug_in_may(file):
    for node in nodes(file):
        if isinstance(node, ast.Import):
            assert all(a.name in PUBLIC_MODULES for a in node.names if a.name.startswith("varvote"))
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("varvote"):
            assert node.module in PUBLIC_MODULES
            exported = __import__(node.module, fromlist=["__all__"]).__all__
            for alias in node.names:
                assert alias.name in exported or f"{node.module}.{alias.name}" in PUBLIC_MODULES


def test_the_framework_never_imports_the_catalogue():
    importing = re.compile(r"(from|import) varvote(\.| import )(rules|axioms)\b")
    assert not [file for file in SOURCE.rglob("*.py") if importing.search(file.read_text(encoding="utf-8"))]


def private_attributes(file):
    """Each attribute with one leading underscore, and whether it is reached through `self`."""
    for node in nodes(file):
        if isinstance(node, ast.Attribute) and re.match(r"_[a-z]", node.attr):
            yield node.attr, node.lineno, isinstance(node.value, ast.Name) and node.value.id == "self"


def test_other_packages_use_the_cores_internal_interface():
    core = set((SOURCE / "core").rglob("*.py"))
    private = {name for file in core for name, _, is_own in private_attributes(file) if is_own}
    reaches = [
        f"{file.name}:{line} {name}"
        for file in [*set(SOURCE.rglob("*.py")) - core, *CATALOGUE]
        for name, line, is_own in private_attributes(file)
        if name in private and not is_own
    ]
    assert "_masks" in private
    assert len(reaches) <= MOST_PRIVATE_REACHES, reaches


def test_every_package_is_listed_for_installing():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    found = {".".join(file.parent.relative_to(SOURCE.parent).parts) for file in SOURCE.rglob("*.py")}
    found |= {".".join(("varvote", *file.parent.relative_to(ROOT).parts)) for file in CATALOGUE}
    assert found == set(listed["packages"])


def test_every_public_name_loads():
    assert all(getattr(varvote, name) is not None for name in varvote.__all__)
