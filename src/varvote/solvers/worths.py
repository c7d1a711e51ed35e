"""An objective as tables of whole numbers."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, lcm
from typing import TYPE_CHECKING, Any

from varvote.core.errors import InputError
from varvote.solvers.objectives import Objective, Threshold

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]

Tally = dict[int, int]
"""Each distinct ballot with its number of voters."""


class Worths:
    """`objective.worth` times `scale`, for m candidates. It holds no function, so it can be pickled."""

    def __init__(self, objective: Objective, m: int) -> None:
        self.m = m
        self.least_size = objective.least_size
        self.scale = self.span = 1
        """`span` is at least the size of any one worth, and of the difference between any two."""
        self.needs: list[int] = []
        """For a threshold, the hits that satisfy a voter at each size."""
        self.curves: list[list[int]] = []
        """Otherwise f, −g, f_out and −g_out."""
        self._arrays: list[Array] = []
        if isinstance(objective, Threshold):
            self.needs = [1, *(min(max(ceil(objective.needed(k)), 0), k + 1) for k in range(1, m + 1))]
            return
        signed = (objective.f, 1), (objective.g, -1), (objective.f_out, 1), (objective.g_out, -1)
        curves = [[sign * curve(x) if curve else 0 for x in range(m + 1)] for curve, sign in signed]
        for (_, sign), curve in zip(signed, curves, strict=True):
            if any(sign * (after - before) < 0 for before, after in pairwise(curve)):
                raise InputError("Each curve of a NetApproval must never fall.")
        self.scale = lcm(*(value.denominator for curve in curves for value in curve))
        self.curves = [[int(value * self.scale) for value in curve] for curve in curves]
        self.span = max(1, sum(max(0, *curve) - min(0, *curve) for curve in self.curves))

    def of(self, hits: int, size: int, approved: int) -> int:
        if self.needs:
            return int(hits >= self.needs[size])
        f, g, f_out, g_out = self.curves
        return f[hits] + g[size - hits] + f_out[self.m - size - approved + hits] + g_out[approved - hits]

    def of_each(self, hits: Any, size: Any, approved: Any) -> Array:
        """`of` for arrays. A combination that no committee has gets some value within the usual range."""
        import numpy as np

        if not self._arrays:
            kind = np.int64 if self.span < 1 << 62 else object
            self._arrays = [np.array(table, kind) for table in self.curves or [self.needs]]
        hits, size, approved = np.broadcast_arrays(hits, size, approved)
        if self.needs:
            met: Array = hits >= self._arrays[0].take(size)
            return met.astype(np.int64)
        places = hits, size - hits, self.m - size - approved + hits, approved - hits
        f, g, f_out, g_out = (t.take(at, mode="clip") for t, at in zip(self._arrays, places, strict=True))
        worth: Array = f + g + f_out + g_out
        return worth

    def total(self, tally: Tally, committee: int) -> int:
        """The exact score that every solver's answer must pass."""
        size, of = committee.bit_count(), self.of
        return sum([of((b & committee).bit_count(), size, b.bit_count()) * n for b, n in tally.items()])

    def share(self) -> Fraction | None:
        """The α for which the threshold is αk, if there is one. Its denominator is at most m."""
        share = min(Fraction(need, size) for size, need in enumerate(self.needs) if size)
        return (
            share if all(ceil(share * size) == need for size, need in enumerate(self.needs) if size) else None
        )

    def unscaled(self, total: int) -> int | Fraction:
        return Fraction(total, self.scale) if total % self.scale else total // self.scale


worths_of = lru_cache(maxsize=128)(Worths)
