"""Net approval: approved members count for a committee, and the other members against it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from varvote import Election, InputError, Outcome, rule
from varvote.parameters import exact, proportion
from varvote.solvers import NetApproval, best_committees

from ._shared import PAPER, highest_worth, share_in_words, sizes_between

if TYPE_CHECKING:
    from varvote.encodings import (
        SymbolicElection,
        Winners,
    )

    from ._shared import Flags, Scores

POSITION = 20
_ALLOWED = "0 at 0 and non-decreasing: a table such as 0,1,2, whose last value repeats, or a function"


class _Curve:
    """A function or a table of values, checked as far as it has been used."""

    def __init__(self, function: Callable[[int], Any]) -> None:
        self._function = function
        self._values: list[int | Fraction] = []

    def __call__(self, x: int) -> int | Fraction:
        while len(self._values) <= x:
            at = len(self._values)
            value = exact(self._function(at))
            if value < self._values[-1] if at else value != 0:
                what = f"falls from {self._values[-1]} to {value} at {at}" if at else f"is {value} at 0"
                raise InputError(f"{_ALLOWED}. This one {what}")
            self._values.append(int(value) if value.denominator == 1 else value)
        return self._values[x]


def curve(given: Any) -> _Curve:
    if callable(given):
        checked, reach = _Curve(lambda x: int(y) if isinstance(y := given(x), bool) else y), 32
    else:
        try:
            entries = given.split(",") if isinstance(given, str) else given
            table = [exact(entry) for entry in (entries if isinstance(entries, Iterable) else [entries])]
        except ValueError:
            table = []
        if not table:
            raise ValueError(_ALLOWED)
        checked, reach = _Curve(lambda x: table[min(x, len(table) - 1)]), len(table)
    with suppress(LookupError):  # a function that is defined only for the sizes it will meet
        checked(reach)
    return checked


def _nav_title(share: Fraction) -> str:
    return "Net approval" if share == Fraction(1, 2) else f"Net approval at {share_in_words(share)}"


@rule(
    source=f"Brams and Kilgour (2014), as in {PAPER}",
    complexity="one pass over the scores",
    parameters={"share": proportion},
    variants=["", "pick=smallest", "share=2/3"],
    title=_nav_title,
    matters="Use it when each candidate is a separate question, and it takes more than the share to be safe.",
)
def nav(election: Election, share: Fraction = Fraction(1, 2)) -> Outcome:
    """Net approval voting: everyone approved by more than `share` of the voters, with any subset of
    those approved by exactly that share. For share = a/b it is `gnav` with f(x) = (b−a)x and g(x) = ax.

    >>> nav(Election([{0, 1}, {0}], candidates=3))
    Outcome([{0}, {0, 1}])
    """
    bar, scale = share.numerator * election.n_voters, share.denominator
    above = [c for c, score in enumerate(election.scores) if score * scale > bar]
    return Outcome.choosing(above, [c for c, score in enumerate(election.scores) if score * scale == bar])


_objective = lru_cache(maxsize=64)(NetApproval)


@rule(
    source=PAPER,
    complexity="NP-hard in general",
    parameters=dict.fromkeys(["f", "g", "f_out", "g_out"], curve),
    title="Generalised net approval",
    matters="Use it to set your own reward for approved members and your own penalty for the others.",
)
def gnav(
    election: Election, f: _Curve, g: _Curve, f_out: _Curve | None = None, g_out: _Curve | None = None
) -> Outcome:
    """Generalised net approval: the committees with the highest sum, over the voters, of f(members
    approved) − g(members not approved), optionally + f_out(non-members not approved) − g_out(non-members
    approved).

    >>> gnav.using(f="0,1", g="0")(Election([{0}, {1}], candidates=2))
    Outcome([{0, 1}])
    """
    return best_committees(election, _objective(f, g, f_out, g_out))


_CAPPED = NetApproval(curve("0,4"), curve("0,1,2"))


@rule(
    source=PAPER,
    complexity="NP-hard",
    title="Capped net approval",
    matters="Use it when each voter mainly wants one member, and minds the others only a little.",
)
def capped_nav(election: Election) -> Outcome:
    """`gnav` in which a voter gains 4 from approving any member, and loses 1 for each other member, but
    at most 2.

    >>> capped_nav(Election([{0}, {0}, {1}], candidates=3))
    Outcome([{0, 1}])
    """
    return best_committees(election, _CAPPED)


# Forms for experiments, which decide many elections at once


@nav.batch
def _nav_batch(ranked: Scores, voters: int, share: Fraction) -> Flags:
    floor, rest = divmod(share.numerator * voters, share.denominator)
    return sizes_between(ranked, (ranked > floor).sum(axis=1), (ranked >= floor + bool(rest)).sum(axis=1))


# Forms for the solver, where a proof cannot follow the code above


@gnav.encoding
def _gnav_encoding(
    election: SymbolicElection, f: _Curve, g: _Curve, f_out: _Curve | None, g_out: _Curve | None
) -> Winners:
    return highest_worth(election, _objective(f, g, f_out, g_out))


@capped_nav.encoding
def _capped_nav_encoding(election: SymbolicElection) -> Winners:
    return highest_worth(election, _CAPPED)
