"""Words for why a row has no figures. They are made in the calling process, which has a notebook's source."""

from varvote.core.internal import attached_forms, function_of
from varvote.experiments.settings import Entrant, Failure
from varvote.workers.faults import describe


def study_failure_text(entrant: Entrant, failure: Failure) -> str:
    """A sentence that names the culprit and, for a fault in its code, the line to look at."""
    rule = entrant.rule
    name, function = rule.spec, function_of(rule)
    if failure.culprit == "batch form":
        name, function = f"The batch form of {rule.spec}", attached_forms(rule)["batch"]
    elif failure.culprit == "axiom" and entrant.axiom is not None:
        name, function = f"The axiom {entrant.axiom.spec}", function_of(entrant.axiom)
    if failure.is_earlier:
        return f"{name} was left out after it gave no answer in an earlier setting."
    if failure.fault is None:
        return (
            f"{rule.spec} ran out of time on most elections, and was given up. "
            "Raise the time limit, lower the effort, or take smaller elections."
        )
    if failure.culprit == "limit":
        return f"{rule.spec} reached a limit. {failure.fault.message}"
    return describe(name, function, failure.fault)
