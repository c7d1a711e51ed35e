"""Loads the rules and axioms of a user's Python file, here or in a worker that cannot see the file."""

from __future__ import annotations

import contextlib
import hashlib
import importlib
import importlib.util
import linecache
import sys
import tempfile
import traceback
import types
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from varvote.core.definition import Definition
from varvote.core.errors import InputError


@dataclass(frozen=True)
class UserFile:
    """The text of a file as it was loaded, with the modules that it imported from its own folder."""

    path: str
    text: str
    helpers: tuple[tuple[str, bytes], ...] = field(default=())

    def digest(self) -> str:
        return hashlib.sha256(repr((self.path, self.text, self.helpers)).encode()).hexdigest()


_in_worker: dict[str, dict[str, Definition]] = {}
_helper_modules: set[str] = set()
_added_folders: list[str] = []


def load_file(path: str | Path) -> dict[str, Definition]:
    """Run the file afresh. Returns its rules and axioms by variable name."""
    location = Path(path).resolve()
    try:
        text = importlib.util.decode_source(location.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. `varvote new {path}` starts one.") from None
    except (SyntaxError, UnicodeError):
        raise InputError(f"{path} is not text in UTF-8. Save it in that encoding.") from None
    found = _run(UserFile(str(location), text), location.parent)
    helpers = []
    for name in sorted(_helper_modules):
        file = Path(sys.modules[name].__file__ or "")
        helpers.append((str(file.relative_to(location.parent)), file.read_bytes()))
    return _tagged(found, UserFile(str(location), text, tuple(helpers)))


def _tagged(found: dict[str, Definition], file: UserFile) -> dict[str, Definition]:
    tagged = {}
    for attribute, definition in found.items():
        tagged[attribute] = definition._copy()
        tagged[attribute]._reload = _reloaded, (file, attribute)
    return tagged


def _reloaded(file: UserFile, attribute: str) -> Definition:
    key = file.digest()
    if key not in _in_worker:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(file.path).parent
            if not all(_has_text(folder / name, text) for name, text in file.helpers):
                folder = Path(scratch).resolve()
                for name, text in file.helpers:
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / name).write_bytes(text)
            _in_worker[key] = _tagged(_run(file, folder), file)
    return _in_worker[key][attribute]


def _has_text(path: Path, text: bytes) -> bool:
    return path.is_file() and path.read_bytes() == text


def _run(file: UserFile, folder: Path) -> dict[str, Definition]:
    # A name of its own, so that a file called rules.py or random.py shadows nothing.
    module = types.ModuleType("_varvote_file_" + hashlib.sha256(file.path.encode()).hexdigest()[:12])
    module.__file__ = file.path
    sys.modules[module.__name__] = module
    linecache.cache[file.path] = (len(file.text), None, file.text.splitlines(keepends=True), file.path)
    while _helper_modules:
        sys.modules.pop(_helper_modules.pop(), None)
    _make_importable(str(folder))
    importlib.invalidate_caches()
    before, bytecode = set(sys.modules), sys.dont_write_bytecode
    sys.dont_write_bytecode = True  # cached bytecode can miss an edit made within the same second
    try:
        with contextlib.redirect_stdout(sys.stderr):
            exec(compile(file.text, file.path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(_load_failure(file, error)) from None
    finally:
        sys.dont_write_bytecode = bytecode
        _helper_modules.update(name for name in set(sys.modules) - before if _is_helper(name, folder))
    own = {module.__name__, *_helper_modules}
    return {
        attribute: value
        for attribute, value in vars(module).items()
        if isinstance(value, Definition) and (value.__module__ in own or value._attribute != attribute)
    }


def _make_importable(folder: str) -> None:
    """After everything installed, but before other rule files' folders, whose helpers may share a name."""
    if folder in sys.path and folder not in _added_folders:
        return
    _added_folders[:] = [folder, *(other for other in _added_folders if other != folder)]
    sys.path[:] = [*(entry for entry in sys.path if entry not in _added_folders), *_added_folders]


def own_import_path() -> list[str]:
    """`sys.path` without the folders of rule files, which a worker adds as it loads each."""
    return [str(entry) for entry in sys.path if entry not in _added_folders]


def _is_helper(name: str, folder: Path) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None) or ""
    top = name.partition(".")[0]
    if top == "varvote" or not file.endswith(".py"):
        return False
    return Path(file) == folder / f"{top}.py" or Path(file).is_relative_to(folder / top)


def _load_failure(file: UserFile, error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        place, line = f"{error.filename or file.path}, line {error.lineno or 1}", (error.text or "").strip()
        what = f"{type(error).__name__}: {error.msg}"
    else:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file.path]
        place = f"{file.path}, line {frames[-1].lineno}" if frames else file.path
        line = frames[-1].line or "" if frames else ""
        what = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"Cannot load {place}: {what}\n    {line}\nMend that line and try again."


def saved_state(files: Iterable[Path]) -> list[tuple[Path, int, int]]:
    """Changes when one of the files, or a Python file beside it that it may import, is saved."""
    state = []
    for file in sorted({beside for named in files for beside in (named, *named.parent.glob("*.py"))}):
        with contextlib.suppress(OSError):
            state.append((file, file.stat().st_mtime_ns, file.stat().st_size))
    return state
