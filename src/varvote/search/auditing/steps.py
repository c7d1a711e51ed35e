"""The elections that a violation cites, each described by how it differs from the real one.

The description comes from comparing the elections, never from the axiom's name or words, so it also suits
the changes that users' axioms make.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from typing import Any

from varvote.core.axiom import Citation
from varvote.core.bits import indices
from varvote.core.election import Election, mask_tally
from varvote.core.errors import LimitReached
from varvote.core.internal import run_counts, run_masks

_LISTED_WINNERS = 5
_MOST_LISTED_BALLOTS = 500


def step_json(citation: Citation, start: Election) -> dict[str, Any]:
    """One entry of an audit's `counterexample["steps"]`, in the candidates' names.

    `always` and `ever` name those in all and in any of the winning committees. They are left out where a
    solver cannot list its ties in the time that is left.
    """
    change, election, outcome = citation.change, citation.election, citation.outcome
    names = change.labels or election.names
    winners, complete = outcome.first(_LISTED_WINNERS)
    step: dict[str, Any] = {
        "change": str(change),
        "voters": election.n_voters,
        "winners": [[names[c] for c in sorted(committee)] for committee in winners],
        "complete": complete,
    }
    with suppress(LimitReached):
        always, ever = sorted(outcome.always), sorted(outcome.ever)
        step |= {"always": [names[c] for c in always], "ever": [names[c] for c in ever]}
    if election is start:
        return step
    step["difference"] = _difference(start, election, names)
    # Words alone do not say which voters made up a group.
    if change.voter < 0 and change.candidate < 0 and len(run_masks(election)) <= _MOST_LISTED_BALLOTS:
        step["ballots"] = [list(indices(mask)) for mask in run_masks(election)]
        step["counts"] = list(run_counts(election))
    return step


def _difference(start: Election, changed: Election, names: tuple[str, ...]) -> dict[str, Any]:
    """Its `kind` is "voter", "withdrawal", "entry", "order" or "other". An absent voter's ballot is null."""
    if changed.n_candidates != start.n_candidates:
        gone = [name for name in start.names if name not in names]
        new = [name for name in names if name not in start.names]
        if len(gone) + len(new) == 1 and changed.n_voters == start.n_voters:
            return {"kind": "withdrawal", "name": gone[0]} if gone else _entry(changed, names, new[0])
        return {"kind": "other"}
    before, after = Counter(mask_tally(start)), Counter(mask_tally(changed))
    lost, gained = before - after, after - before
    if not lost and not gained:
        return {"kind": "order"}
    if lost.total() > 1 or gained.total() > 1:
        return {"kind": "other"}

    def only_ballot(ballots: Counter[int]) -> list[str] | None:
        return [names[c] for c in indices(next(iter(ballots)))] if ballots else None

    return {"kind": "voter", "before": only_ballot(lost), "after": only_ballot(gained)}


def _entry(changed: Election, names: tuple[str, ...], name: str) -> dict[str, Any]:
    """A new candidate. Its `twin` is one who has the very same approvers, if there is one."""
    new, scores = names.index(name), changed.scores
    approving = [mask for mask in run_masks(changed) if mask >> new & 1]
    rivals = [c for c, score in enumerate(scores) if c != new and score == scores[new]]
    twins = [c for c in rivals if approving and all(mask >> c & 1 for mask in approving)]
    return {"kind": "entry", "name": name, "score": scores[new], "twin": names[twins[0]] if twins else None}
