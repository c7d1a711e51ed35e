"""Writing files so that a failure never leaves half of one."""

import os
import secrets
from pathlib import Path

from varvote.core.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes, replace: bool = True) -> None:
    """Write the file in one step, creating its folder if need be."""
    if not replace and os.path.lexists(path):
        raise InputError(f"{path} exists already, and was left as it is. Choose another name.")
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".varvote-{secrets.token_hex(6)}.tmp"
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if target.exists() and not target.is_file() and not target.is_dir():
            target.write_bytes(data)  # a pipe or a device must not be replaced
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with scratch.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.is_file():
                scratch.chmod(target.stat().st_mode)
            if not replace:
                target.touch(exist_ok=False)  # claims the name, should it have appeared meanwhile
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose a place you can write to.") from None


def ensure_folder(path: str | os.PathLike[str]) -> Path:
    """Create an output folder before a long run, so that a wrong one fails at once."""
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot use {path} as a folder: {error.strerror}. Choose another.") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write to {path}. Choose another folder.")
    return folder
