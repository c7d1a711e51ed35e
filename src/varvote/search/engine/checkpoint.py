"""The finished parts of a run, kept on disk until the run is complete."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import time
import warnings
from pathlib import Path
from typing import Any

from varvote.search.cells import election_from_json, election_json
from varvote.search.engine.parts import Part, Tally
from varvote.search.trials.driver import Witness

FORMAT = 2
_COUNTS = ("elections", "with_premise", "cases", "sampled", "unanswered", "demand", "has_favourites")
_KEPT_SECONDS = 30 * 24 * 3600


def default_folder() -> Path:
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("VARVOTE_CACHE") or Path(cache) / "varvote")


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode("utf-8", "replace")).hexdigest()[:24]


def part_key(part: Part, rule: object) -> str:
    """`rule` identifies the rule's code, and what was assumed of it."""
    return _digest((rule, part._replace(given=()), list(map(election_json, part.given))))


class Checkpoint:
    """One line of JSON for each rule and part. A line torn by a kill is passed over.

    A record's key holds digests of the rule's, the axiom's and varvote's code, so edited code finds none.
    """

    def __init__(self, folder: Path | None, run: object) -> None:
        self._path = folder / f"search-{_digest(run)}.jsonl" if folder else None
        self._records: dict[str, dict[str, Any]] = {}
        self.resumed = 0
        with contextlib.suppress(OSError):
            for line in self._path.read_bytes().splitlines() if self._path else ():
                with contextlib.suppress(ValueError, KeyError, TypeError):
                    record = json.loads(line)
                    if record["format"] == FORMAT:
                        self._records.setdefault(record["part"], {}).update(record["tallies"])

    @property
    def is_kept(self) -> bool:
        return self._path is not None

    @property
    def is_empty(self) -> bool:
        return not self._records

    def get(self, part: str, axiom: str) -> Tally | None:
        try:
            counts, found = self._records[part][axiom]
            numbers: list[Any] = [int(counts[name]) for name in _COUNTS]
            witness = Witness.from_sampling(election_from_json(found), found) if found else None
        except (KeyError, ValueError, TypeError):
            return None
        self.resumed += 1
        return Tally(**dict(zip(_COUNTS, numbers, strict=True)), witness=witness)

    def put(self, parts: dict[str, dict[str, Tally]]) -> None:
        if self._path is None or not parts:
            return
        lines = (
            json.dumps(
                {"format": FORMAT, "part": part, "tallies": {a: _stored(t) for a, t in tallies.items()}}
            )
            for part, tallies in parts.items()
        )
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="utf-8") as stream:
                stream.write("\n" + "\n".join(lines))  # the leading break ends any torn line
        except OSError as error:
            warnings.warn(
                f"Cannot keep a checkpoint in {self._path.parent} ({error.strerror}), so this run cannot be "
                "resumed. Set VARVOTE_CACHE to a folder you can write to.",
                stacklevel=1,
            )
            self._path = None

    def finish(self) -> None:
        """Remove this run's file, and those of runs that nobody came back to."""
        if self._path is None:
            return
        with contextlib.suppress(OSError):
            self._path.unlink(missing_ok=True)
            for other in self._path.parent.glob("search-*.jsonl"):
                if other.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    other.unlink()


def _stored(tally: Tally) -> object:
    witness = tally.witness
    found = witness and election_json(witness.election) | witness.sampling()
    return [{name: getattr(tally, name) for name in _COUNTS}, found]
