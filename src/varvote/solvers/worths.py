"""An objective as tables of whole numbers."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, lcm
from numbers import Rational
from typing import TYPE_CHECKING, Any

from varvote.core.errors import InputError
from varvote.solvers.objectives import Agreement, Curve, Objective, Thiele, Threshold

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]

Tally = dict[int, int]
"""Each distinct ballot with its number of voters."""


def _rising(curve: Curve | None, m: int) -> list[int | Fraction]:
    """The curve's values from 0 to m."""
    values = [curve(x) if curve else 0 for x in range(m + 1)]
    for value in values:
        if not isinstance(value, Rational):
            raise InputError(f"A curve of an objective gave {value!r}. Give an int or a Fraction.")
    if any(after < before for before, after in pairwise(values)):
        raise InputError("Each curve of an objective must never fall.")
    return values


class Worths:
    """`objective.worth` times `scale`, for m candidates. It holds no function, so it can be pickled.

    Exactly one of `needs`, `curves` and `by_agreement` is filled. All of them promise what the bounds rely
    on: among committees of one size, more hits (approved members) never lower a voter's worth.
    """

    def __init__(self, objective: Objective, m: int) -> None:
        self.m = m
        self.least_size = objective.least_size
        self.most_size = m
        """No winner is larger."""
        self.sufficient_size = m
        """Some winner is no larger."""
        self.scale = 1
        self.needs: list[int] = []
        """For a threshold, the hits that satisfy a voter at each size."""
        self.curves: list[list[int]] = []
        """What is added for approved members, other members, unapproved non-members and other non-members."""
        self.by_agreement: list[int] = []
        """The worth at each agreement, which is m less the distance between ballot and committee."""
        self._arrays: list[Array] = []
        if isinstance(objective, Threshold):
            self.needs = [1, *(min(max(ceil(objective.needed(k)), 0), k + 1) for k in range(1, m + 1))]
        elif isinstance(objective, Agreement):
            (self.by_agreement,) = self._scaled([_rising(objective.gain, m)])
        elif isinstance(objective, Thiele):
            self.curves = self._scaled(self._thiele_curves(objective))
        else:
            gains = [_rising(curve, m) for curve in (objective.f, objective.f_out)]
            losses = [[-loss for loss in _rising(curve, m)] for curve in (objective.g, objective.g_out)]
            self.curves = self._scaled([gains[0], losses[0], gains[1], losses[1]])
        tables = self.curves or [self.by_agreement or [1]]
        self.span = max(1, sum(max(0, *table) - min(0, *table) for table in tables))
        """At least the size of any one worth, and of the difference between any two."""

    def _thiele_curves(self, objective: Thiele) -> list[list[int | Fraction]]:
        gains, cost, counts = _rising(objective.gain, self.m), objective.cost, range(self.m + 1)
        if not isinstance(cost, int | Fraction) or cost < 0:
            raise InputError(f"The cost of a member must be an int or a Fraction, 0 or more, not {cost!r}.")
        if cost:
            # Each member of a winner adds at least its cost, or it would be dropped. What all the members
            # add at the margin, for one voter with h hits, is h times the last step of the gain.
            most_added = max(hits * (gains[hits] - gains[hits - 1]) for hits in counts[1:])
            self.most_size = min(self.m, most_added // cost)
            if (
                most_added and self.most_size * cost == most_added
            ):  # the members would only just pay their way
                self.sufficient_size = self.most_size - 1
        # Levelling the gain beyond that size lowers only losers, and keeps the common denominator small.
        approved = [gains[min(hits, self.most_size)] - cost * hits for hits in counts]
        nothing: list[int | Fraction] = [0] * len(counts)
        return [approved, [-cost * others for others in counts], nothing, nothing]

    def _scaled(self, tables: list[list[int | Fraction]]) -> list[list[int]]:
        self.scale = lcm(*(value.denominator for table in tables for value in table))
        return [[int(value * self.scale) for value in table] for table in tables]

    def of(self, hits: int, size: int, approved: int) -> int:
        """The worth of `size` members to a voter who approves `hits` of them, and `approved` in all."""
        if self.needs:
            return int(hits >= self.needs[size])
        rightly_out = self.m - size - approved + hits
        if self.by_agreement:
            return self.by_agreement[hits + rightly_out]
        f, g, f_out, g_out = self.curves
        return f[hits] + g[size - hits] + f_out[rightly_out] + g_out[approved - hits]

    def of_each(self, hits: Any, size: Any, approved: Any) -> Array:
        """`of` for arrays. A combination that no committee has gets some value within the usual range."""
        import numpy as np

        if not self._arrays:
            kind = np.int64 if self.span < 1 << 62 else object
            self._arrays = [
                np.array(table, kind) for table in self.curves or [self.needs or self.by_agreement]
            ]
        hits, size, approved = np.broadcast_arrays(hits, size, approved)
        if self.needs:
            return np.asarray(hits >= self._arrays[0].take(size), np.int64)
        rightly_out = self.m - size - approved + hits
        if self.by_agreement:
            return np.asarray(self._arrays[0].take(hits + rightly_out, mode="clip"))
        places = hits, size - hits, rightly_out, approved - hits
        f, g, f_out, g_out = (t.take(at, mode="clip") for t, at in zip(self._arrays, places, strict=True))
        return np.asarray(f + g + f_out + g_out)

    def total(self, tally: Tally, committee: int) -> int:
        """The exact score that every solver's answer must pass."""
        size, of = committee.bit_count(), self.of
        return sum([of((b & committee).bit_count(), size, b.bit_count()) * n for b, n in tally.items()])

    def is_concave_in_agreement(self) -> bool:
        """Whether the worth depends on the agreement alone, and each step adds no more than the last."""
        steps = [after - before for before, after in pairwise(self.by_agreement)]
        return bool(steps) and steps == sorted(steps, reverse=True)

    def share(self) -> Fraction | None:
        """The α for which the threshold is αk, if there is one. Its denominator is at most m."""
        share = min(Fraction(need, size) for size, need in enumerate(self.needs) if size)
        fits = all(ceil(share * size) == need for size, need in enumerate(self.needs) if size)
        return share if fits else None

    def unscaled(self, total: int) -> int | Fraction:
        """A total in the objective's own terms."""
        return Fraction(total, self.scale) if total % self.scale else total // self.scale


worths_of = lru_cache(maxsize=128)(Worths)
