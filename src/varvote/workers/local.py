"""Spreads jobs over worker processes on this machine."""

from __future__ import annotations

import contextlib
import os
import queue
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Self, TypeVar

from varvote.workers.child import Answer, Ending, run_job
from varvote.workers.faults import Fault
from varvote.workers.packing import CannotTravel, packed
from varvote.workers.printing import PrintRecorder
from varvote.workers.process import POLL, Limits, Worker

K = TypeVar("K")
T = TypeVar("T")
NO_LIMITS = Limits()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """Local workers, each started when it is first needed. Use it in a `with` block."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._copied: Collection[str] = ()
        self._check: bytes | None = None
        self._workers = [Worker() for _ in range(size)]
        # Last in, first out, so that a short run stays on one warm worker.
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(max(size, 1))

    def require(self, check: Callable[[], object], copied: Collection[str] = ()) -> None:
        """From now on each worker runs `check` before its first job, and gets these modules as copies."""
        self._copied, self._check = copied, packed(check, copied)

    def run(
        self, jobs: Iterable[tuple[K, Callable[[], T]]], limits: Limits | Callable[[], Limits] = NO_LIMITS
    ) -> Iterator[tuple[K, T | Fault]]:
        """Each job's key with its result, as they finish. A job is taken only when there is room for it."""
        finished: queue.SimpleQueue[tuple[K, Any]] = queue.SimpleQueue()
        running: dict[int, Any] = {}  # Dask cancels a job whose future is dropped
        waiting = iter(jobs)
        while True:
            while len(running) < self._room() and (entry := next(waiting, None)) is not None:
                key, job = entry
                future = self._submit(packed(job, self._copied), limits() if callable(limits) else limits)
                running[id(future)] = future
                future.add_done_callback(partial(_announce, finished, key))
            if not running:
                return
            key, future = self._next(finished)
            del running[id(future)]
            ending, value = self._result(future)
            if ending is Ending.RAISED:
                raise value
            if ending is Ending.UNLOADABLE:
                raise CannotTravel(f"A worker cannot load the job: {value}")
            yield key, value

    def call(self, job: Callable[[], T], limits: Limits = NO_LIMITS) -> T | Fault:
        ((_, result),) = self.run([(None, job)], limits)
        return result

    def _room(self) -> int:
        return self.size

    def _submit(self, job: bytes, limits: Limits) -> Any:
        return self._threads.submit(self._on_idle_worker, job, limits)

    def _next(self, finished: queue.SimpleQueue[tuple[K, Any]]) -> tuple[K, Any]:
        while True:
            # On Windows, Ctrl-C does not end a wait that has no time-out.
            with contextlib.suppress(queue.Empty):
                return finished.get(timeout=2 * POLL)

    def _result(self, future: Any) -> Answer:
        answer: Answer = future.result()
        return answer

    def _on_idle_worker(self, job: bytes, limits: Limits) -> Answer:
        worker = self._idle.get()
        try:
            return worker.run(job, limits, self._check)
        finally:
            self._idle.put(worker)

    def renew(self) -> None:
        """Between jobs: end the local processes, which gives their memory back. New ones start as needed."""
        for worker in self._workers:
            worker.stop()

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
            with contextlib.redirect_stdout(PrintRecorder()):
                result = run_job(job, (limits() if callable(limits) else limits).call)
            yield key, result


def _announce(finished: queue.SimpleQueue[tuple[K, Any]], key: K, future: Any) -> None:
    finished.put((key, future))
