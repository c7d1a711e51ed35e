"""A table as a rule file, which needs nothing but varvote's public names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from varvote.core.bits import indices
from varvote.core.election import default_name
from varvote.proofs.designing.tables import Key
from varvote.search.elections.enumeration import Shape

_TEMPLATE = '''\
"""A rule that `varvote design` found. It has AXIOMS on every election that its table covers.

Nothing follows for larger elections.
"""

from varvote import LimitReached, rule

ABOUT = {{"format": 1, "candidates": {candidates}, "voters": {voters}}}
AXIOMS = {axioms}


@rule
def designed(election):
    """The committee that a table gives, for up to {candidates} candidates and {voters} voters."""
    if election.n_candidates > ABOUT["candidates"] or election.n_voters > ABOUT["voters"]:
        raise LimitReached("This table covers only up to {candidates} candidates and {voters} voters.")
    ballots = ("".join(chr(ord("a") + c) for c in sorted(ballot)) or "-" for ballot in election.ballots)
    winners = TABLE[election.n_candidates, " ".join(sorted(ballots))]
    return {{ord(letter) - ord("a") for letter in winners.strip("-")}}


# (candidates, sorted ballots): committee. A letter is a candidate, and - is nobody.
TABLE = {{
{rows}
}}
'''


def _letters(mask: int) -> str:
    return "".join(map(default_name, indices(mask))) or "-"


def table_source(table: Mapping[Key, int], axioms: Sequence[str], limit: Shape) -> str:
    rows = (
        f'    ({m}, "{" ".join(sorted(map(_letters, ballots)))}"): "{_letters(committee)}",'
        for (m, ballots), committee in table.items()
    )
    return _TEMPLATE.format(**limit._asdict(), axioms=repr(list(axioms)), rows="\n".join(rows))
