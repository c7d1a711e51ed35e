"""The main loop of a worker process: read a job, run it, send the answer."""

import faulthandler
import mmap
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import IO, Any, NoReturn

import cloudpickle

from varvote.core.errors import VarvoteError
from varvote.workers import guard
from varvote.workers.faults import Faulted

_really_exit = os._exit


def send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(8, "little") + data)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """The next message, or None once the other side is gone."""
    head = pipe.read(8)
    data = pipe.read(int.from_bytes(head, "little"))
    return data if len(head) == 8 and len(data) == int.from_bytes(head, "little") else None


def answer(job: bytes) -> tuple[str, Any]:
    try:
        function = pickle.loads(job)
    except Exception as error:
        return "stranded", str(error) or type(error).__name__
    try:
        return "done", function()
    except Faulted as faulted:
        return "done", faulted.fault
    except VarvoteError as error:
        return "raise", error
    except Exception:
        return "raise", RuntimeError("A worker failed:\n" + traceback.format_exc())


def main(folder: str) -> None:
    # Users' code gets no way to read or write the pipes by accident.
    jobs_pipe, answers_pipe = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    with open(os.path.join(folder, "crumb"), "r+b") as shared:
        guard.crumb = mmap.mmap(shared.fileno(), guard.CRUMB_BYTES)
    trace = os.open(os.path.join(folder, "trace"), os.O_WRONLY | os.O_APPEND)
    faulthandler.enable(trace, all_threads=False)
    if hasattr(signal, "SIGUSR1"):
        faulthandler.register(signal.SIGUSR1, trace, all_threads=False)

    def exit_with_trace(status: int) -> NoReturn:
        faulthandler.dump_traceback(trace, all_threads=False)
        _really_exit(status)

    os._exit = exit_with_trace
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while (job := receive(jobs_pipe)) is not None:
            jobs.put(job)
        for name in ("crumb", "trace"):  # the supervisor was killed, and cannot tidy up
            if os.path.exists(path := os.path.join(folder, name)):
                os.remove(path)
        os.rmdir(folder)

    def outlive_nobody() -> None:
        try:
            listen()
        finally:
            _really_exit(0)

    threading.Thread(target=outlive_nobody, daemon=True).start()
    while True:
        sys.stdout = guard.PrintRecorder()
        send(answers_pipe, cloudpickle.dumps(answer(jobs.get())))
