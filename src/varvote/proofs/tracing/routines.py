"""What a traced rule can call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from varvote.proofs.tracing.refusals import RuleFails


class Routine:
    """A function on traced values. `real` is the library's object that it stands for, if there is one."""

    def __init__(self, run: Callable[..., Any], real: Any = None) -> None:
        self._run, self.real = run, real
        self.on_spread: Callable[[Any], Any] | None = None
        """For `function(*values)`, where the order of the values makes no difference and need not be
        known."""

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        try:
            return self._run(*arguments, **options)
        except TypeError:
            # The traced forms have the real ones' signatures, and call what they are given as those do.
            raise RuleFails("a function gets arguments that it does not take") from None
