"""A fault in a user's code, as a cell records it."""

from typing import Any

from varvote.core.axiom import Axiom
from varvote.core.definition import Definition
from varvote.core.internal import function_of
from varvote.search.cells import election_json
from varvote.workers.faults import Fault, place


def error_json(culprit: Definition, fault: Fault, minimal: bool = False) -> dict[str, Any]:
    file, line, text = place(function_of(culprit), fault.frames) or (None, None, None)
    noun = "The axiom " if isinstance(culprit, Axiom) else ""
    return {
        "kind": fault.kind,
        "message": f"{noun}{culprit.name} {fault.message}",
        "file": file,
        "line": line,
        "source": text,
        "election": fault.election and election_json(fault.election) | {"minimal": minimal},
    }
