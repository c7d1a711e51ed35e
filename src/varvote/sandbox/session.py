"""Keeps a sandbox's rules and verdicts in step with the files on disk."""

from __future__ import annotations

import contextlib
import os
import secrets
import threading
from collections.abc import Sequence
from functools import partial
from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.catalogue import default_rules, files_named, resolve_axioms, resolve_rules
from varvote.core.errors import InputError, VarvoteError
from varvote.core.rule import Rule
from varvote.core.userfile import saved_state
from varvote.reporting.build import PROVED_CANDIDATES, Settings, stages
from varvote.sandbox.verdicts import Comparison, Verdicts
from varvote.workers.faults import Fault
from varvote.workers.pool import Pool, cores
from varvote.workers.process import Limits

_POLL = 0.1
_LOADING = Limits(job=30)


class Outdated(InputError):
    """The browser asked about rules that a save has replaced."""


class Session:
    """One thread watches the files, and another loads them and searches.

    The search, the user's rules and the built-in rules each have workers of their own, so none waits for
    another. `state` is what the page shows; it is replaced, never altered. In it, `searching` says that the
    verdicts shown are out of date, and `upcoming` which stage of the search is still to come for fresh ones.
    """

    def __init__(
        self,
        spec: str | None,
        axiom_specs: Sequence[str] | None,
        workers: int | None = None,
        *,
        candidates: int | None = None,
        voters: int | None = None,
    ) -> None:
        """`candidates` and `voters` are a size of the user's own, at which to search as well."""
        self._settings = Settings("standard", prove=PROVED_CANDIDATES, candidates=candidates, voters=voters)
        self._spec, self._axiom_specs = spec, axiom_specs
        self._files = files_named([spec or "", *(axiom_specs or ())])
        if missing := [file for file in self._files if not file.is_file()]:
            raise InputError(f"There is no file {missing[0]}. `varvote new {missing[0]}` starts one.")
        # A mistyped name is a wrong call. A fault in a file is for the page to show, since a save mends it.
        if spec and not files_named([spec]):
            resolve_rules(spec)
        resolve_axioms([name for name in axiom_specs or () if not files_named([name])] or None)
        self._built_in = default_rules()
        self._own: list[Rule] = []
        self._axioms: list[Axiom] = []
        self._lanes = {"own": Pool(1), "built-in": Pool(1)}
        self._search = Pool(workers or cores())
        self._changed = threading.Condition()
        self._closed = threading.Event()
        self._unloaded = True  # the files have changed since they were last loaded
        self._wanted = True  # a new round is due, so the one under way is void
        self._busy = False  # a round is using the search's workers
        self._verdicts: dict[str, list[Verdicts]] = {}  # for each rule, the stages of its last search
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._watch, self._work)]
        self._saved = saved_state(self._files)
        self.state: dict[str, Any] = {"files": list(map(str, self._files))}
        self._publish(
            problem=None, focus=spec or "", searching=True, upcoming=None, row=None, **self._listing()
        )

    def __enter__(self) -> Session:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._closed.set()
            self._changed.notify_all()
            for pool in (self._search, *self._lanes.values()):
                pool.close()

    def next_state(self, seen: str | None, seconds: float) -> dict[str, Any]:
        """The state, as soon as its revision is not `seen`, or else after that long."""
        with self._changed:
            self._changed.wait_for(lambda: self.state["revision"] != seen or self._closed.is_set(), seconds)
            return self.state

    def lane(self, name: str, version: str) -> tuple[list[Rule], Pool]:
        """The "own" or the "built-in" rules as that version of the state lists them, and their worker."""
        with self._changed:
            if version != self.state["version"]:
                raise Outdated("The rules have changed. Ask again.")
            return (self._own if name == "own" else self._others()), self._lanes[name]

    def focus_on(self, spec: object) -> None:
        """Show the axioms of this rule, which must be one that the state lists."""
        with self._changed:
            if spec not in [rule.spec for rule in (*self._own, *self._built_in)]:
                raise InputError("That is not one of this sandbox's rules. Choose one from its list.")
            self._restart(focus=spec, row=None)

    def _others(self) -> list[Rule]:
        return [rule for rule in self._built_in if all(rule.spec != own.spec for own in self._own)]

    def _listing(self) -> dict[str, Any]:
        lanes = {"own": self._own, "built-in": self._others()}
        rules = {name: list(map(_described, lane)) for name, lane in lanes.items()}
        return {"rules": rules, "version": secrets.token_hex(8)}

    def _publish(self, **changes: Any) -> None:
        with self._changed:
            self.state = {**self.state, **changes, "revision": secrets.token_hex(8)}
            self._changed.notify_all()

    def _restart(self, **changes: Any) -> None:
        self._wanted = True
        if self._busy:
            self._search.close()
        self._publish(searching=True, upcoming=None, **changes)

    def _watch(self) -> None:
        while not self._closed.wait(_POLL):
            if saved_state(self._files) != self._saved:
                self._closed.wait(_POLL / 2)  # an editor may still be writing
                self._saved = saved_state(self._files)
                with self._changed:
                    self._unloaded = True
                    self._restart()

    def _work(self) -> None:
        while True:
            with contextlib.suppress(RuntimeError):  # the session may have closed the pool
                list(self._search.run((at, _get_ready) for at in range(self._search.size)))
            with self._changed:
                self._changed.wait_for(lambda: self._wanted or self._closed.is_set())
                if self._closed.is_set():
                    return
                self._wanted, self._busy = False, True
                unloaded, self._unloaded = self._unloaded, False
            try:
                if unloaded:
                    self._load()
                self._check()
            except Exception as error:  # whatever went wrong, the next save must get its turn
                self._report_problem(error)
            with self._changed:
                # Fresh workers, so that nothing of one version of a rule can reach the next one's verdicts.
                self._busy = False
                self._search.close()
                if self._closed.is_set():
                    return
                self._search = Pool(self._search.size)

    def _report_problem(self, error: Exception) -> None:
        said = str(error) if isinstance(error, VarvoteError) else f"The search failed: {error!r}"
        with self._changed:
            if not self._wanted:
                self._publish(problem=said, searching=False, upcoming=None)

    def _load(self) -> None:
        own: list[Rule] = []
        axioms: list[Axiom] = []
        try:
            # A worker goes first, in case the file hangs or ends its process as it loads.
            trial = self._search.call(partial(_try_loading, self._spec, self._axiom_specs), _LOADING)
            if isinstance(trial, Fault):
                files = ", ".join(self.state["files"])
                raise InputError(f"Loading {files} {trial.message} Look at the code outside its functions.")
            own, axioms = _resolved(self._spec, self._axiom_specs)
        finally:
            with self._changed:
                if self._wanted or self._closed.is_set():
                    self._unloaded = True  # cut short, so the next round loads again
                else:
                    self._adopt(own, axioms)

    def _adopt(self, own: list[Rule], axioms: list[Axiom]) -> None:
        """With no axioms, the files did not load."""
        self._own, self._axioms = own, axioms
        self._lanes["own"].close()
        self._lanes["own"] = Pool(1)
        specs = [rule.spec for rule in (*own, *self._built_in)]
        if not axioms:
            self._publish(**self._listing())
            return
        focus = self.state["focus"] if self.state["focus"] in specs else specs[0]
        self._publish(focus=focus, problem=None, **self._listing())

    def _check(self) -> None:
        with self._changed:
            if self._wanted:
                return
            if not self._axioms:  # another rule was chosen while the files do not load
                self._publish(searching=False)
                return
            rule = next(rule for rule in (*self._own, *self._built_in) if rule.spec == self.state["focus"])
        comparison = Comparison(self._verdicts.get(rule.spec, []))
        for report, upcoming in stages([rule], self._axioms, self._search, self._settings):
            row = comparison.row(report)
            with self._changed:
                if (
                    self._wanted or self._closed.is_set()
                ):  # its workers were stopped, so its verdicts are void
                    return
                if comparison.stages[0]:
                    self._verdicts[rule.spec] = comparison.stages
                self._publish(row=row, searching=False, upcoming=upcoming, problem=None)


def _described(rule: Rule) -> dict[str, str]:
    return {key: getattr(rule, key) for key in ("spec", "title", "definition", "matters", "note")}


def _resolved(spec: str | None, axiom_specs: Sequence[str] | None) -> tuple[list[Rule], list[Axiom]]:
    return resolve_rules(spec) if spec else [], resolve_axioms(axiom_specs)


def _try_loading(spec: str | None, axiom_specs: Sequence[str] | None) -> None:
    _resolved(spec, axiom_specs)


def _get_ready() -> None:
    """Readies a search worker ahead of the next save, and lets toggles go before it."""
    resolve_axioms(None)  # the search itself was imported with this module
    if hasattr(os, "nice"):
        os.nice(5)
