"""The same jobs on a Dask cluster. Each Dask thread supervises a worker process of its own."""

from __future__ import annotations

import logging
import queue
import threading
import time
import weakref
from typing import Any

from varvote.core.errors import InputError, VarvoteError
from varvote.workers.child import Answer, Ending
from varvote.workers.fingerprint import code_digest
from varvote.workers.local import K, Pool
from varvote.workers.process import Limits, Worker

_CONNECT_SECONDS = 5
_WORKERLESS_SECONDS = 60
_local = threading.local()


class _WorkerOwner:
    """Dask does not say when a thread ends, so its worker is closed when the thread's locals are dropped."""

    def __init__(self) -> None:
        self.worker = Worker()
        weakref.finalize(self, self.worker.close)


def _on_dask_thread(job: bytes, limits: Limits, check: bytes | None, digest: str) -> Answer:
    if digest != code_digest():
        mismatch = InputError("A Dask worker has another version of varvote. Install this one on each.")
        return Answer(Ending.RAISED, mismatch)
    if not hasattr(_local, "owner"):
        _local.owner = _WorkerOwner()
    answer: Answer = _local.owner.worker.run(job, limits, check)
    if answer.ending is not Ending.DONE:
        # The process outlives a run, so it may hold a module as it was before an edit.
        _local.owner = _WorkerOwner()
        answer = _local.owner.worker.run(job, limits, check)
    return answer


class ClusterPool(Pool):
    """A pool whose workers are the threads of a Dask cluster, however many it has at the time."""

    def __init__(self, address: str) -> None:
        super().__init__(0)
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask. Install it: pip install 'dask[distributed]'") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures are reported below
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). "
                "Start one with `dask scheduler`, and give the address that it prints."
            ) from None
        self.size = max(1, self._threads_now())

    def _threads_now(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except Exception as error:
            raise VarvoteError(f"The Dask scheduler was lost ({error}). Restart it and run again.") from None

    def _room(self) -> int:
        return 2 * self.size  # one waiting for each that runs hides the network's delay

    def _submit(self, job: bytes, limits: Limits) -> Any:
        try:
            return self._client.submit(_on_dask_thread, job, limits, self._check, code_digest(), pure=False)
        except Exception as error:
            raise VarvoteError(f"The Dask scheduler was lost ({error}). Restart it and run again.") from None

    def _next(self, finished: queue.SimpleQueue[tuple[K, Any]]) -> tuple[K, Any]:
        staffed = time.monotonic()
        while True:
            try:
                return finished.get(timeout=2)
            except queue.Empty:
                if threads := self._threads_now():
                    self.size, staffed = threads, time.monotonic()
                elif time.monotonic() - staffed > _WORKERLESS_SECONDS:
                    raise VarvoteError(
                        "The Dask cluster has no workers. Start one with `dask worker`."
                    ) from None

    def _result(self, future: Any) -> Answer:
        try:
            return super()._result(future)
        except Exception as error:
            raise VarvoteError(
                f"The Dask cluster could not run a job ({error}). Check that its workers have varvote."
            ) from None

    def close(self) -> None:
        self._client.close()
