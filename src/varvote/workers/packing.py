"""Turns a job into bytes for a worker."""

from __future__ import annotations

import io
import linecache
import os
import sys
import threading
from collections.abc import Callable, Collection
from types import CodeType
from typing import Any

import cloudpickle

from varvote.core.definition import Definition
from varvote.core.errors import InputError

_registry_lock = threading.Lock()  # cloudpickle has one list of the modules to copy, for all threads


class CannotTravel(InputError):
    """A job cannot be copied to a worker, or is not the same there."""


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    copied: Collection[str] = ()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Definition) and value.__module__ in self.copied:
            return object.__new__, (type(value),), vars(value)
        if not isinstance(value, CodeType):
            return super().reducer_override(value)
        # cloudpickle drops the file name of a function that it copies, and a fault needs it.
        rebuild, arguments = self.dispatch_table[CodeType](value)
        file = value.co_filename
        lines = None if os.path.exists(file) else linecache.getlines(file)
        return _code_in_file, (rebuild, arguments, file, lines)


def _code_in_file(
    rebuild: Callable[..., CodeType], arguments: tuple[Any, ...], file: str, lines: list[str] | None
) -> CodeType:
    if lines:  # a notebook's cell, whose source is nowhere else
        linecache.cache[file] = (sum(map(len, lines)), None, lines, file)
    return rebuild(*arguments).replace(co_filename=file)


def packed(job: Callable[[], Any], copied: Collection[str] = ()) -> bytes:
    """What comes from the `copied` modules is sent as it is now. A worker imports everything else."""
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    pickler.copied = copied
    with _registry_lock:
        wanted = set(copied) - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in wanted if name in sys.modules]
        try:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            pickler.dump(job)
        except Exception as error:
            raise CannotTravel(f"The job cannot be copied to a worker: {error}") from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()
