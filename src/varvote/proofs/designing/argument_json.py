"""An impossibility argument as JSON."""

from collections.abc import Iterable
from typing import Any

from varvote.core.bits import indices
from varvote.core.election import from_masks
from varvote.proofs.designing.argument import Cases, Exclusion, Steps, elections_in
from varvote.proofs.designing.tables import key_of
from varvote.search.cells import election_json


def argument_json(steps: Steps) -> dict[str, Any] | None:
    places = {key: place for place, key in enumerate(elections_in(steps))}

    def committees(masks: Iterable[int]) -> list[list[int]]:
        return [list(indices(mask)) for mask in masks]

    def step_json(step: Exclusion | Cases) -> dict[str, Any]:
        if isinstance(step, Cases):
            cases = [
                {"committee": list(indices(committee)), "steps": list(map(step_json, branch))}
                for committee, branch in step.branches.items()
            ]
            return {"election": places[step.election], "cases": cases}
        violations = [
            {
                "axiom": ban.axiom.spec,
                "start": places[key_of(ban.start)],
                "outcomes": [
                    {"election": places[key], "committee": list(indices(c))} for key, c in ban.entries
                ],
                "explanation": ban.explanation,
            }
            for ban in step.bans
        ]
        return {
            "election": places[step.election],
            "excluded": committees(step.excluded),
            "left": committees(step.left),
            "violations": violations,
        }

    elections = [election_json(from_masks(*key)) for key in places]
    return {"elections": elections, "steps": list(map(step_json, steps))} if steps else None
