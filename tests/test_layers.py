"""The framework's layers import only downward, and never the catalogue or a library under the GPL."""

import ast

import pytest
from helpers import ROOT

import varvote

LAYERS = [
    {"core", "changes", "parameters", "strategies"},
    {"solvers", "formats", "workers"},
    {"search", "experiments", "proofs"},
    {"reporting"},
    {"cli", "sandbox", "testing", "pytest_plugin", "__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
SOURCE = ROOT / "src/varvote"


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""


@pytest.mark.parametrize("layer", sorted(LEVEL))
def test_imports_point_downward(layer):
    files = [*SOURCE.glob(f"{layer}.py"), *SOURCE.glob(f"{layer}/*.py")]
    assert files
    for file in files:
        for top, _, rest in (name.partition(".") for name in imports(file)):
            assert top not in ("preflibtools", "pabutools", "prefsampling"), file
            if top == "varvote" and rest:
                assert LEVEL.get(rest.partition(".")[0], 99) <= LEVEL[layer], (file, rest)


def test_every_public_name_loads():
    assert all(getattr(varvote, name) is not None for name in varvote.__all__)
