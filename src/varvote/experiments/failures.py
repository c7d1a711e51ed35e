"""Words for a rule's failure. They are made in the calling process, which has a notebook's source lines."""

from varvote.core.internal import attached_forms, function_of
from varvote.core.rule import Rule
from varvote.workers.faults import Fault, describe

LIMIT, BATCH = "limit", "batch"
"""Two more kinds of `Fault`: an honest `LimitReached`, and anything wrong in a batch form."""


def explain(rule: Rule, fault: Fault) -> str:
    if fault.kind == LIMIT:
        return f"{rule.spec} reached a limit. {fault.message}"
    name, function = rule.spec, function_of(rule)
    if fault.kind == BATCH:
        name, function = f"The batch form of {name}", attached_forms(rule)["batch"]
    return describe(name, function, fault)
