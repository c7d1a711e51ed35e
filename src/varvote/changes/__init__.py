"""The changes that axioms make to an election.

Each function means what its docstring says wherever it is called: in an axiom, in a rule, or outside any
search. A function with a plural name gives a *collection*: all the changes of its kind, in a fixed order,
built only as they are needed. You can loop over it any number of times, index it, and take its `len`.

>>> from varvote import Election, changes
>>> flips = changes.flips(Election([{0}], candidates=2))
>>> len(flips), [str(change) for change in flips]
(2, ['voter 1 no longer approves a', 'voter 1 also approves b'])

On a large election a search or an audit cannot afford a whole collection. It leaves items out only where that
cannot change what the axiom means, and its evidence then says so:

- in every loop of an axiom that promises `@axiom(casewise=True)`;
- in a plain `for` loop that visibly keeps nothing from one item to the next (see `independent_loops`).

Any other loop runs in full, though `any` and `all` get the likeliest items first. If that takes too long, the
axiom is stopped on that election, and the evidence says so too. It is never handed a part as though it were
the whole.

Only the names in `__all__` are public. `spaces` numbers and samples the items of a collection, `offering`
decides what each loop gets, and the other modules define the changes themselves.
"""

from varvote.changes.ballots import (
    additions,
    adoptions,
    conversions,
    departures,
    flips,
    misreports,
    withdrawals,
)
from varvote.changes.candidates import clonings, complement, removal, unapproved_candidate
from varvote.changes.electorates import copies, lone_support, newcomer, splits
from varvote.changes.items import each, subsets, voters, winners
from varvote.changes.offering import shared
from varvote.changes.orders import renamings, reorderings
from varvote.core.axiom import Change

__all__ = [
    "Change", "additions", "adoptions", "clonings", "complement", "conversions", "copies", "departures",
    "each", "flips", "lone_support", "misreports", "newcomer", "removal", "renamings", "reorderings",
    "shared", "splits", "subsets", "unapproved_candidate", "voters", "winners", "withdrawals",
]  # fmt: skip
