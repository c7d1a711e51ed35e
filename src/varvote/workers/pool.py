"""The pools that other packages use, and how to open one whose workers hold the caller's definitions."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import partial

from varvote.core.definition import Definition
from varvote.core.election import is_whole
from varvote.core.errors import InputError, VarvoteError
from varvote.workers.cluster import ClusterPool
from varvote.workers.faults import Fault
from varvote.workers.identity import Snapshot, confirm_same
from varvote.workers.local import NO_LIMITS, InlinePool, Pool, cores
from varvote.workers.packing import CannotTravel

__all__ = ["NO_LIMITS", "InlinePool", "Pool", "cores", "open_pool"]

_MOST_WORKERS = 1024
_ADVICE = "Put the rule in a file of its own and pass that file."


def open_pool(
    definitions: Sequence[Definition], workers: int | None = None, scheduler: str | None = None
) -> Pool:
    """A pool that can run these rules and axioms. Use it in a `with` block.

    Workers import the definitions if that gives the same ones, and otherwise get copies. If even those
    differ, a warning says in what, and the jobs run in this process.

    Args:
        definitions: The rules and axioms that its jobs will hold.
        workers: How many processes: all cores by default, and 0 for this process itself.
        scheduler: The address of a Dask scheduler, to use instead.
    """
    if workers is not None and not (is_whole(workers) and 0 <= workers <= _MOST_WORKERS):
        raise InputError(f"workers must be a whole number up to {_MOST_WORKERS}, not {workers!r}.")
    if scheduler is None and workers == 0:
        return InlinePool()
    pool = Pool(workers or cores()) if scheduler is None else ClusterPool(scheduler)
    try:
        _equip(pool, list(definitions))
    except CannotTravel as error:
        pool.close()
        if scheduler is not None:
            raise InputError(f"{error}. {_ADVICE} Install the same packages on the workers.") from None
        fallback = "Running in this process, where a hang cannot be stopped."
        warnings.warn(f"{error}. {fallback} {_ADVICE}", stacklevel=3)
        return InlinePool()
    except BaseException:
        pool.close()
        raise
    return pool


def _equip(pool: Pool, definitions: list[Definition]) -> None:
    held = Snapshot(definitions)
    check = partial(confirm_same, definitions, held.digests)
    try:
        pool.require(check)
        _start_one(pool)
    except CannotTravel as first:
        try:
            pool.require(check, copied=held.modules_to_copy())
            _start_one(pool)
        except CannotTravel:
            raise first from None


def _start_one(pool: Pool) -> None:
    if isinstance(fault := pool.call(int), Fault):
        raise VarvoteError(f"A worker {fault.message} That was while it loaded the rules and axioms.")
