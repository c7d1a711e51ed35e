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
from collections.abc import Callable
from enum import Enum
from typing import IO, Any, NamedTuple, NoReturn

import cloudpickle

from varvote.core.errors import VarvoteError
from varvote.workers import whereabouts
from varvote.workers.faults import Fault, Faulted
from varvote.workers.printing import PrintRecorder
from varvote.workers.watchdog import Overdue, axioms_stopped_after

BOARD_FILE, TRACE_FILE = "whereabouts", "trace"
_really_exit = os._exit


class Ending(Enum):
    DONE = "done"
    """The value is the job's result, or a `Fault`."""
    RAISED = "raised"
    """The value is an error for the caller to raise."""
    UNLOADABLE = "unloadable"
    """The value says why the job could not be loaded."""


class Answer(NamedTuple):
    ending: Ending
    value: Any


def send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(8, "little") + data)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """The next message, or None once the other side is gone."""
    head = pipe.read(8)
    length = int.from_bytes(head, "little")
    data = pipe.read(length)
    return data if len(head) == 8 and len(data) == length else None


def run_job(job: Callable[[], Any], call_limit: float | None) -> Any:
    """The job's result, or the `Fault` that ended it."""
    try:
        with axioms_stopped_after(call_limit):
            return job()
    except Faulted as faulted:
        return faulted.fault
    except Overdue:  # it arrived just as the trial that it was meant for came to an end
        return Fault("hung", f"gave no answer within {call_limit:g} s.")


def _answer(message: bytes) -> Answer:
    call_limit, packed = pickle.loads(message)
    try:
        job = pickle.loads(packed)
    except Exception as error:
        return Answer(Ending.UNLOADABLE, str(error) or type(error).__name__)
    try:
        return Answer(Ending.DONE, run_job(job, call_limit))
    except VarvoteError as error:
        return Answer(Ending.RAISED, error)
    except Exception:
        return Answer(Ending.RAISED, RuntimeError("A worker failed:\n" + traceback.format_exc()))


def _trace_endings(path: str) -> None:
    """Have the stack written to the file at a crash, at `os._exit`, and when the supervisor asks."""
    trace = os.open(path, os.O_WRONLY | os.O_APPEND)
    faulthandler.enable(trace, all_threads=False)
    if hasattr(signal, "SIGUSR1"):
        faulthandler.register(signal.SIGUSR1, trace, all_threads=False)

    def exit_with_trace(status: int) -> NoReturn:
        faulthandler.dump_traceback(trace, all_threads=False)
        _really_exit(status)

    os._exit = exit_with_trace


def _listen_until_orphaned(pipe: IO[bytes], jobs: queue.SimpleQueue[bytes], folder: str) -> None:
    """Passes jobs on. The pipe closes only if the supervisor was killed, and then so is this process."""
    try:
        while (job := receive(pipe)) is not None:
            jobs.put(job)
        for name in os.listdir(folder):
            os.remove(os.path.join(folder, name))
        os.rmdir(folder)
    finally:
        _really_exit(0)


def main(folder: str) -> None:
    # Users' code gets no way to read or write the pipes by accident.
    jobs_pipe, answers_pipe = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    with open(os.path.join(folder, BOARD_FILE), "r+b") as shared:
        whereabouts.board = mmap.mmap(shared.fileno(), whereabouts.BOARD_BYTES)
    _trace_endings(os.path.join(folder, TRACE_FILE))
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen_until_orphaned, args=(jobs_pipe, jobs, folder), daemon=True).start()
    while True:
        sys.stdout = PrintRecorder()
        send(answers_pipe, cloudpickle.dumps(_answer(jobs.get())))
