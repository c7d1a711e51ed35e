"""One supervised worker process. A hang or a crash in it comes back as a `Fault`."""

from __future__ import annotations

import contextlib
import json
import marshal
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
from typing import IO, Any, NamedTuple

from varvote.core.election import from_masks
from varvote.core.userfile import own_import_path
from varvote.workers.child import receive, send
from varvote.workers.faults import Fault
from varvote.workers.guard import CRUMB_BYTES

_POLL = 0.1
_START = """
import json, sys
sys.path[:] = json.loads(sys.argv[2])
from varvote.workers.child import main
main(sys.argv[1])
"""
_FRAME = re.compile(r'File "(.*)", line (\d+)')


class Limits(NamedTuple):
    call: float | None = None
    """Seconds for one guarded call of a rule."""
    job: float | None = None
    """Seconds for the whole job."""


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def _start(self) -> subprocess.Popen[bytes]:
        self._folder = Path(tempfile.mkdtemp(prefix="varvote-"))
        (self._folder / "crumb").write_bytes(bytes(CRUMB_BYTES))
        (self._folder / "trace").touch()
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
        threading.Thread(target=_relay, args=(process.stdout, self._answers), daemon=True).start()
        return process

    def run(self, job: bytes, limits: Limits) -> tuple[str, Any]:
        """Returns ("done", result or Fault), ("raise", error) or ("stranded", why the job cannot load)."""
        with self._lock:
            if self._closed:
                return "done", Fault("crashed", "was stopped.")
            process = self._process = self._process or self._start()
        with contextlib.suppress(OSError, ValueError):
            assert process.stdin is not None
            send(process.stdin, job)
        # Polls are counted, not seconds, so that a suspended machine does not look like a hang.
        polls, still, last = 0, 0, b""
        while True:
            try:
                answer = self._answers.get(timeout=_POLL)
            except queue.Empty:
                now = self._read("crumb")
                polls, still, last = polls + 1, still + 1 if now == last and now[:1] > b"\0" else 0, now
                if limits.call is not None and still * _POLL >= limits.call:
                    return "done", self._ended(process, "hung", f"gave no answer within {limits.call:g} s.")
                if limits.job is not None and polls * _POLL >= limits.job:
                    return "done", self._ended(process, "timeout", f"gave no answer within {limits.job:g} s.")
                if process.poll() is None:
                    continue
                answer = None
            if answer is not None:
                result: tuple[str, Any] = pickle.loads(answer)
                return result
            status = process.wait()
            if status < 0:
                return "done", self._ended(
                    process, "crashed", f"crashed its process ({signal.strsignal(-status)})."
                )
            return "done", self._ended(process, "exited", f"ended its process with status {status}.")

    def _read(self, name: str) -> bytes:
        try:
            return (self._folder / name).read_bytes()
        except OSError:
            return b""

    def _ended(self, process: subprocess.Popen[bytes], kind: str, message: str) -> Fault:
        if process.poll() is None and hasattr(signal, "SIGUSR1"):
            process.send_signal(signal.SIGUSR1)  # makes it write down where it is
            for _ in range(20):
                time.sleep(_POLL / 2)
                if self._read("trace"):
                    break
        note, trace = self._read("crumb"), self._read("trace").decode("unicode_escape", "replace")
        self._stop()
        frames = tuple((file, int(line)) for file, line in reversed(_FRAME.findall(trace)))
        if note[:1] <= b"\0":
            return Fault(kind, message, frames=frames)
        _, slot, m, masks, counts = marshal.loads(note)
        return Fault(kind, message, from_masks(m, masks, counts) if masks else None, slot, frames)

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)  # with anything that the rule started
            process.kill()
        process.wait()
        with contextlib.suppress(OSError):
            assert process.stdin is not None
            process.stdin.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def close(self) -> None:
        """May be called from another thread, to abandon the job under way."""
        self._closed = True
        self._stop()


def _relay(pipe: IO[bytes], answers: queue.SimpleQueue[bytes | None]) -> None:
    with pipe:
        while (answer := receive(pipe)) is not None:
            answers.put(answer)
    answers.put(None)
