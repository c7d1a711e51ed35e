"""Digests of code, to tell whether a result came from the code as it is now."""

import hashlib
import inspect
import sys
from functools import cache
from pathlib import Path

from varvote.core.definition import Definition
from varvote.core.internal import function_of, reloader_of, variable_name


def _digest_of(files: list[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.name.encode("utf-8", "replace") + file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def code_digest() -> str:
    """Of the framework, without the catalogue, which an editable install keeps elsewhere."""
    root = Path(__file__).parents[1]
    files = sorted(root.rglob("*.py"))
    return _digest_of([file for file in files if file.relative_to(root).parts[0] not in ("rules", "axioms")])


def fingerprint(definition: Definition) -> str | None:
    """Changes when the definition, or a Python file beside it, is edited. None if it has no file."""
    code = getattr(inspect.unwrap(function_of(definition)), "__code__", None)
    file = Path(code.co_filename if code else "")
    if not file.is_file() or getattr(function_of(definition), "__closure__", None):
        return None
    top = sys.modules.get(definition.__module__.partition(".")[0])
    package = [] if top is None or top.__name__ == "varvote" else getattr(top, "__path__", [])
    try:
        beside = [path for path in file.parent.glob("*.py") if path.is_file()]
        files = _digest_of(
            sorted({*beside, *(path for folder in package for path in Path(folder).rglob("*.py"))})
        )
    except OSError:
        return None
    reloader = reloader_of(definition)
    loaded = reloader[1] if reloader else None
    parts = (code_digest(), files, loaded, variable_name(definition), definition.spec, sys.version_info[:2])
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
