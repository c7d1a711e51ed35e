"""One supervised worker process. A hang or a crash in it comes back as a `Fault`."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import queue
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import IO, NamedTuple

from varvote.core.userfile import own_import_path
from varvote.workers import whereabouts
from varvote.workers.child import BOARD_FILE, TRACE_FILE, Answer, Ending, receive, send
from varvote.workers.faults import Fault

POLL = 0.1
_AXIOM_GRACE = 2.0  # seconds for the worker's own watchdog to stop an axiom, which spares the process
_START = """
import json, sys
sys.path[:] = json.loads(sys.argv[2])
from varvote.workers.child import main
main(sys.argv[1])
"""
_FRAME = re.compile(r'File "(.*)", line (\d+)')
_ESCAPE = re.compile(r"\\(?:x([89a-f][0-9a-f])|u([0-9a-f]{4})|U([0-9a-f]{8}))")


class Limits(NamedTuple):
    call: float | None = None
    """Seconds for one guarded call of a rule, and for one trial of an axiom without its rule's calls."""
    job: float | None = None
    """Seconds for the whole job."""


class _Stopwatch:
    """Times a job by its whereabouts. It counts polls, so that a suspended machine does not seem to hang."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._job_polls = 0
        self._serials = {whereabouts.RULE: -1, whereabouts.AXIOM: -1}
        self._polls = {whereabouts.RULE: 0, whereabouts.AXIOM: 0}

    def overrun(self, board: bytes) -> tuple[str, float] | None:
        """Counts one poll. Gives the kind of fault and the limit, once one is passed."""
        self._job_polls += 1
        call, job = self._limits
        for place, grace in ((whereabouts.RULE, 0), (whereabouts.AXIOM, _AXIOM_GRACE)):
            note = whereabouts.read(board, place)
            if note is not None:
                self._polls[place] = self._polls[place] + 1 if note.serial == self._serials[place] else 0
                self._serials[place] = note.serial
                if call is not None and self._polls[place] * POLL >= call + grace * (1 + call / 5):
                    return "hung", call
                break  # a rule's time is not its axiom's
        return ("timeout", job) if job is not None and self._job_polls * POLL >= job else None


class Worker:
    """Starts its process when it first has a job, and a new one after each fault."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._passed_check: bytes | None = None
        self._closed = False
        self._lock = threading.Lock()

    def _start(self) -> subprocess.Popen[bytes]:
        self._folder = Path(tempfile.mkdtemp(prefix="varvote-"))
        (self._folder / BOARD_FILE).write_bytes(bytes(whereabouts.BOARD_BYTES))
        (self._folder / TRACE_FILE).touch()
        # A fixed hash seed keeps the order of users' sets, and so the results, the same in every worker.
        settings = {"PYTHONHASHSEED": "0", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(self._folder), json.dumps(own_import_path())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **settings},
            start_new_session=True,  # Ctrl-C is for the supervisor to handle
        )
        self._answers: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._relay = threading.Thread(target=_relay, args=(process.stdout, self._answers), daemon=True)
        self._relay.start()
        return process

    def run(self, job: bytes, limits: Limits, check: bytes | None = None) -> Answer:
        """`check` is a job that each new process must get through first, without raising."""
        if check is not None and check != self._passed_check:
            checked = self._run(check, Limits())
            if checked.ending is not Ending.DONE or isinstance(checked.value, Fault):
                return checked
            self._passed_check = check
        return self._run(job, limits)

    def _run(self, job: bytes, limits: Limits) -> Answer:
        with self._lock:
            if self._closed:
                return Answer(Ending.DONE, Fault("crashed", "was stopped."))
            process = self._process = self._process or self._start()
        with contextlib.suppress(OSError, ValueError):  # if it has died, the wait below finds out how
            assert process.stdin is not None
            send(process.stdin, pickle.dumps((limits.call, job)))
        stopwatch = _Stopwatch(limits)
        while True:
            try:
                reply = self._answers.get(timeout=POLL)
            except queue.Empty:
                if overrun := stopwatch.overrun(self._read(BOARD_FILE)):
                    kind, seconds = overrun
                    return self._end(process, kind, f"gave no answer within {seconds:g} s.")
                if process.poll() is None:
                    continue
                reply = None
            if reply is not None:
                answer: Answer = pickle.loads(reply)
                return answer
            status = process.wait()
            if status < 0:
                return self._end(process, "crashed", f"crashed its process ({signal.strsignal(-status)}).")
            return self._end(process, "exited", f"ended its process with status {status}.")

    def _read(self, name: str) -> bytes:
        try:
            return (self._folder / name).read_bytes()
        except OSError:
            return b""

    def _end(self, process: subprocess.Popen[bytes], kind: str, message: str) -> Answer:
        """Stops the process, and says where it was."""
        if process.poll() is None and hasattr(signal, "SIGUSR1"):
            process.send_signal(signal.SIGUSR1)  # makes it write down its stack
            for _ in range(20):
                time.sleep(POLL / 2)
                if self._read(TRACE_FILE):
                    break
        board, frames = self._read(BOARD_FILE), frames_in(self._read(TRACE_FILE))
        self.stop()
        if call := whereabouts.read(board, whereabouts.RULE):
            fault = Fault(kind, message, call.election, int(call.who), frames)
        elif trial := whereabouts.read(board, whereabouts.AXIOM):
            fault = Fault(kind, message, trial.election, frames=frames, axiom=str(trial.who))
        else:
            fault = Fault(kind, message, frames=frames)
        return Answer(Ending.DONE, fault)

    def stop(self) -> None:
        """End the process. The next job starts another, unless the worker is closed."""
        with self._lock:
            process, self._process, self._passed_check = self._process, None, None
        if process is None:
            return
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)  # with anything that the rule started
        with contextlib.suppress(OSError):
            process.kill()
        process.wait()
        with contextlib.suppress(OSError):
            assert process.stdin is not None
            process.stdin.close()
        # The relay closes the other pipe. If Python exited first, it would warn of an unclosed file.
        self._relay.join(timeout=1)
        shutil.rmtree(self._folder, ignore_errors=True)

    def close(self) -> None:
        """May be called from another thread, to abandon the job under way."""
        self._closed = True
        self.stop()


def frames_in(trace: bytes) -> tuple[tuple[str, int], ...]:
    """The files and lines of a stack that faulthandler wrote, innermost last."""
    found = _FRAME.findall(trace.decode("ascii", "replace"))
    return tuple((_unescaped(file), int(line)) for file, line in reversed(found))


def _unescaped(path: str) -> str:
    """faulthandler escapes what is not ASCII, but leaves a backslash single, so a Windows path is ambiguous.

    The reading under which the file exists is the right one.
    """
    readings = [""]
    position = 0
    for escape in _ESCAPE.finditer(path):
        between = path[position : escape.start()]
        code = int(escape[escape.lastindex or 0], 16)
        choices = [chr(code), escape[0]] if code <= sys.maxunicode else [escape[0]]
        # The first few readings take the early escapes for characters, which nearly all of them are.
        readings = [reading + between + choice for choice in choices for reading in readings][:64]
        position = escape.end()
    paths = [reading + path[position:] for reading in readings]
    return next(filter(os.path.exists, [*paths, path]), paths[0])


def _relay(pipe: IO[bytes], answers: queue.SimpleQueue[bytes | None]) -> None:
    with pipe:
        while (answer := receive(pipe)) is not None:
            answers.put(answer)
    answers.put(None)
