"""Spreads jobs over worker processes."""

from __future__ import annotations

import contextlib
import io
import os
import queue
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import CodeType
from typing import Any, Self, TypeVar

import cloudpickle

from varvote.core.definition import Definition
from varvote.core.election import is_whole
from varvote.core.errors import InputError, VarvoteError
from varvote.workers.faults import Fault, Faulted
from varvote.workers.guard import PrintRecorder
from varvote.workers.process import Limits, Worker

K = TypeVar("K")
T = TypeVar("T")
NO_LIMITS = Limits()


class Stranded(InputError):
    """A job cannot be copied to a worker."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """Local workers, each started when it is first needed. Use it in a `with` block."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._workers = [Worker() for _ in range(size)]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(max(size, 1))

    def run(
        self, jobs: Iterable[tuple[K, Callable[[], T]]], limits: Limits | Callable[[], Limits] = NO_LIMITS
    ) -> Iterator[tuple[K, T | Fault]]:
        """Each job's key with its result, as they finish. A job is taken only when there is room for it."""
        finished: queue.SimpleQueue[tuple[K, Any]] = queue.SimpleQueue()
        running: dict[int, Any] = {}  # Dask cancels a job whose future is dropped
        waiting = iter(jobs)
        while True:
            while len(running) < self._room() and (entry := next(waiting, None)) is not None:
                future = self._submit(_packed(entry[1]), limits() if callable(limits) else limits)
                running[id(future)] = future
                future.add_done_callback(partial(_announce, finished, entry[0]))
            if not running:
                return
            key, future = self._next(finished)
            del running[id(future)]
            status, value = self._result(future)
            if status == "raise":
                raise value
            if status == "stranded":
                raise Stranded(f"A worker cannot load the job: {value}")
            yield key, value

    def call(self, job: Callable[[], T], limits: Limits = NO_LIMITS) -> T | Fault:
        ((_, result),) = self.run([(None, job)], limits)
        return result

    def _room(self) -> int:
        return self.size

    def _submit(self, job: bytes, limits: Limits) -> Any:
        return self._threads.submit(self._on_idle_worker, job, limits)

    def _next(self, finished: queue.SimpleQueue[tuple[K, Any]]) -> tuple[K, Any]:
        return finished.get()

    def _result(self, future: Any) -> tuple[str, Any]:
        result: tuple[str, Any] = future.result()
        return result

    def _on_idle_worker(self, job: bytes, limits: Limits) -> tuple[str, Any]:
        worker = self._idle.get()
        try:
            return worker.run(job, limits)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        """Stop every worker. Another thread may call this to abandon a run."""
        for worker in self._workers:
            worker.close()
        self._threads.shutdown(wait=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class InlinePool(Pool):
    """Runs jobs in this process. Nothing can stop a rule that hangs or ends the process."""

    def __init__(self) -> None:
        super().__init__(0)
        self.size = 1

    def run(
        self, jobs: Iterable[tuple[K, Callable[[], T]]], limits: Limits | Callable[[], Limits] = NO_LIMITS
    ) -> Iterator[tuple[K, T | Fault]]:
        for key, job in jobs:
            result: T | Fault
            try:
                with contextlib.redirect_stdout(PrintRecorder()):
                    result = job()
            except Faulted as faulted:
                result = faulted.fault
            yield key, result


def _announce(finished: queue.SimpleQueue[tuple[K, Any]], key: K, future: Any) -> None:
    finished.put((key, future))


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """cloudpickle drops the file name of a function that it copies, and a fault needs it."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, CodeType):
            return super().reducer_override(value)
        rebuild, arguments = self.dispatch_table[CodeType](value)
        return _code_in_file, (rebuild, arguments, value.co_filename)


def _code_in_file(rebuild: Callable[..., CodeType], arguments: tuple[Any, ...], file: str) -> CodeType:
    return rebuild(*arguments).replace(co_filename=file)


def _packed(job: Callable[[], Any]) -> bytes:
    packed = io.BytesIO()
    try:
        _Pickler(packed).dump(job)
    except Exception as error:
        raise Stranded(f"The job cannot be copied to a worker: {error}") from None
    return packed.getvalue()


def open_pool(cargo: Sequence[Definition], workers: int | None = None, scheduler: str | None = None) -> Pool:
    """A pool that can run these rules and axioms: all cores by default, and this process for `workers=0`."""
    if workers is not None and not (is_whole(workers) and 0 <= workers <= 1024):
        raise InputError(f"workers must be a whole number up to 1024, not {workers!r}.")
    if scheduler is not None:
        from varvote.workers.cluster import ClusterPool

        pool: Pool = ClusterPool(scheduler)
    else:
        pool = InlinePool() if workers == 0 else Pool(workers or cores())
    try:
        if isinstance(trial := pool.call(partial(len, list(cargo))), Fault):
            raise VarvoteError(f"A worker {trial.message} That was while it loaded the rules and axioms.")
    except BaseException as error:
        pool.close()
        if not isinstance(error, Stranded):
            raise
        advice = "Put the rule in a file of its own and pass that file."
        if scheduler is not None:
            raise InputError(f"{error}. {advice} Install the same packages on the workers.") from None
        warnings.warn(
            f"{error}. Running in this process, where a hang cannot be stopped. {advice}", stacklevel=3
        )
        return InlinePool()
    return pool
