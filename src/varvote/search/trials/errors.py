"""A fault in a user's code, as a cell records it."""

from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.definition import Definition
from varvote.core.internal import function_of
from varvote.search.cells import election_json
from varvote.workers.faults import Fault, place


def error_json(culprit: Definition, fault: Fault, minimal: bool = False) -> dict[str, Any]:
    """The `error` of a cell. `minimal` says that no smaller election than the fault's provokes it."""
    file, line, text = place(function_of(culprit), fault.frames) or (None, None, None)
    subject = f"The axiom {culprit.name}" if isinstance(culprit, Axiom) else culprit.name
    if fault.axiom and not isinstance(culprit, Axiom):
        # The process ended in an axiom, which the caller could not know when it blamed the job's rule.
        subject, file, line, text = f"The axiom {fault.axiom}", None, None, None
    return {
        "kind": fault.kind,
        "message": f"{subject} {fault.message}",
        "file": file,
        "line": line,
        "source": text,
        "election": fault.election and election_json(fault.election) | {"minimal": minimal},
    }
