"""Approval voting rules that choose how many win as well as who, and the axioms they satisfy.

The public API is the names in `__all__`, and those that the modules in `_PUBLIC_MODULES` export. Every other
module is private. docs/architecture.md shows how the packages fit together.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from varvote._version import VERSION
from varvote.core.display import set_presenters

__version__ = VERSION

# Results word themselves through `reporting`, which lies above them. Only this module knows both ends.
set_presenters(lambda name: import_module("varvote.reporting.presenters").presenter(name))

# Names load on first use, so that pytest's plug-in and the workers start at once.
_HOMES = {
    "Axiom": "core.axiom",
    "Cell": "search.cells",
    "Counterexample": "search.cells",
    "Election": "core.election",
    "Finding": "core.axiom",
    "Findings": "core.axiom",
    "HELD": "core.axiom",
    "InputError": "core.errors",
    "LimitReached": "core.errors",
    "Outcome": "core.outcome",
    "Report": "reporting.report",
    "Rule": "core.rule",
    "RuleError": "core.errors",
    "RuleFunction": "core.axiom",
    "Status": "core.outcome",
    "VarvoteError": "core.errors",
    "Violation": "core.axiom",
    "audit": "search.auditing.api",
    "axiom": "core.axiom",
    "ballot_score": "core.ballot_score",
    "check": "reporting.api",
    "compare": "reporting.comparison",
    "design": "proofs",
    "get_axiom": "core.catalogue",
    "get_rule": "core.catalogue",
    "prove": "proofs",
    "rates": "experiments",
    "read": "formats",
    "report": "reporting.api",
    "rule": "core.rule",
    "sizes": "experiments",
    "time_limit": "core.limits",
    "write": "formats",
}
_PUBLIC_MODULES = ("changes", "encodings", "formats", "parameters", "solvers", "strategies", "testing")
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from varvote.core.axiom import HELD as HELD
    from varvote.core.axiom import Axiom as Axiom
    from varvote.core.axiom import Finding as Finding
    from varvote.core.axiom import Findings as Findings
    from varvote.core.axiom import RuleFunction as RuleFunction
    from varvote.core.axiom import Violation as Violation
    from varvote.core.axiom import axiom as axiom
    from varvote.core.ballot_score import ballot_score as ballot_score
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
    from varvote.experiments import rates as rates
    from varvote.experiments import sizes as sizes
    from varvote.formats import read as read
    from varvote.formats import write as write
    from varvote.proofs import design as design
    from varvote.proofs import prove as prove
    from varvote.reporting.api import check as check
    from varvote.reporting.api import report as report
    from varvote.reporting.comparison import compare as compare
    from varvote.reporting.report import Report as Report
    from varvote.search.auditing.api import audit as audit
    from varvote.search.cells import Cell as Cell
    from varvote.search.cells import Counterexample as Counterexample
else:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            globals()[name] = getattr(import_module(f"varvote.{_HOMES[name]}"), name)
        elif name in _PUBLIC_MODULES:
            import_module(f"varvote.{name}")
        else:
            raise AttributeError(f"module 'varvote' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})
