"""Rules under which a voter accepts a committee that holds enough of their candidates."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from varvote import Election, InputError, Outcome, rule
from varvote.parameters import exact, proportion
from varvote.solvers import Threshold, best_committees

from ._shared import PAPER, highest_worth, share_in_words

if TYPE_CHECKING:
    from varvote.encodings import (
        SymbolicElection,
        Winners,
    )

POSITION = 60


class _Share(Threshold):
    """A voter accepts a committee of which they approve at least this share."""

    def __init__(self, share: Fraction) -> None:
        super().__init__(share.__mul__)
        self.share = share


_linear = cache(_Share)


_NAMED = {"unit": Threshold(lambda size: 1), "maj": _linear(Fraction(1, 2)), "full": _linear(Fraction(1))}


def threshold_function(given: Any) -> Threshold:
    if callable(given):

        def needed(size: int) -> Fraction:
            value = given(size)
            try:
                return exact(int(value) if isinstance(value, bool) else value)
            except ValueError:
                raise InputError(f"t({size}) gave {value!r}. It must give a finite number.") from None

        return Threshold(needed)
    try:
        return _NAMED.get(str(given)) or _linear(proportion(given))
    except ValueError:
        raise ValueError(
            "unit, maj, full, a number from 0 to 1 or, in Python, a function of the size"
        ) from None


def _title(t: Threshold) -> str:
    named = {_NAMED["unit"]: "Unit", _NAMED["maj"]: "Majority", _NAMED["full"]: "Full"}
    if t in named:
        return f"{named[t]} threshold"
    return f"Threshold of {share_in_words(t.share)}" if isinstance(t, _Share) else "Custom threshold"


@rule(
    source=f"Fishburn and Pekeč (2004), as in {PAPER}",
    complexity="NP-hard for t=maj, and for the smallest winner of t=unit",
    parameters={"t": threshold_function},
    variants=["t=unit", "t=maj", "t=maj,pick=smallest", "t=maj,pick=largest", "t=full"],
    title=_title,
    matters="Use it when voters accept or reject the committee as a whole.",
)
def threshold(election: Election, t: Threshold) -> Outcome:
    """The non-empty committees S of which the most voters approve at least t(|S|) members. For size k,
    `unit` is 1, `maj` is k/2 (not rounded), `full` is k, and a number α is αk.

    >>> threshold.using(t="maj")(Election([{0}, {1}], candidates=3))
    Outcome([{0, 1}])
    """
    return best_committees(election, t)


# Forms for the solver, where a proof cannot follow the code above


@threshold.encoding
def _threshold_encoding(election: SymbolicElection, t: Threshold) -> Winners:
    return highest_worth(election, t)
