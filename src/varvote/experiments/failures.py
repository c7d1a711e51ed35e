"""Words for a rule's failure. They are made in the calling process, which has a notebook's source lines."""

import inspect
from dataclasses import replace

from varvote.core.rule import Rule
from varvote.workers.faults import Fault, describe

LIMIT, BATCH = "limit", "batch"
"""Two more kinds of `Fault`: an honest `LimitReached`, and anything wrong in a batch form."""

_COPIED = "<dynamic-code>"  # the file that cloudpickle gives a function which it copies by value


def explain(rule: Rule, fault: Fault) -> str:
    if fault.kind == LIMIT:
        return f"{rule.spec} reached a limit. {fault.message}"
    name, function = rule.spec, rule._function
    if fault.kind == BATCH:
        name, function = f"The batch form of {name}", rule._forms["batch"]
    if (code := getattr(inspect.unwrap(function), "__code__", None)) is not None:
        # Other copied functions may come from other files, so only this one's lines are known.
        own = {line for _, _, line in code.co_lines()}
        frames = [(code.co_filename if f == _COPIED and at in own else f, at) for f, at in fault.frames]
        fault = replace(fault, frames=tuple(frames))
    return describe(name, function, fault)
