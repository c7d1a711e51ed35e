"""Approval voting rules that choose how many win as well as who, and the axioms they satisfy.

The public API is the names below, with `varvote.changes`, `varvote.parameters`, `varvote.solvers`,
`varvote.strategies` and `varvote.testing`. Every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that pytest's plug-in and the workers start at once.
_HOMES = {
    "Axiom": "core.axiom",
    "Election": "core.election",
    "Findings": "core.axiom",
    "HELD": "core.axiom",
    "InputError": "core.errors",
    "LimitReached": "core.errors",
    "Outcome": "core.outcome",
    "Rule": "core.rule",
    "RuleError": "core.errors",
    "RuleFunction": "core.axiom",
    "Status": "core.outcome",
    "VarvoteError": "core.errors",
    "Violation": "core.axiom",
    "axiom": "core.axiom",
    "get_axiom": "core.catalogue",
    "get_rule": "core.catalogue",
    "read": "formats",
    "rule": "core.rule",
    "time_limit": "core.limits",
    "write": "formats",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from varvote.core.axiom import HELD as HELD
    from varvote.core.axiom import Axiom as Axiom
    from varvote.core.axiom import Findings as Findings
    from varvote.core.axiom import RuleFunction as RuleFunction
    from varvote.core.axiom import Violation as Violation
    from varvote.core.axiom import axiom as axiom
    from varvote.core.catalogue import get_axiom as get_axiom
    from varvote.core.catalogue import get_rule as get_rule
    from varvote.core.election import Election as Election
    from varvote.core.errors import InputError as InputError
    from varvote.core.errors import LimitReached as LimitReached
    from varvote.core.errors import RuleError as RuleError
    from varvote.core.errors import VarvoteError as VarvoteError
    from varvote.core.limits import time_limit as time_limit
    from varvote.core.outcome import Outcome as Outcome
    from varvote.core.outcome import Status as Status
    from varvote.core.rule import Rule as Rule
    from varvote.core.rule import rule as rule
else:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            globals()[name] = getattr(import_module(f"varvote.{_HOMES[name]}"), name)
        elif name in ("changes", "parameters", "solvers", "strategies", "testing"):
            import_module(f"varvote.{name}")
        else:
            raise AttributeError(f"module 'varvote' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})
