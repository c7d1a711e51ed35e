"""What a committee is worth to one voter."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

Curve = Callable[[int], int | Fraction]


@dataclass(frozen=True, eq=False)
class Threshold:
    """A voter is worth 1 to a non-empty committee of k if they approve at least `needed(k)` of it."""

    needed: Curve

    least_size = 1

    def worth(self, hits: int, size: int, approved: int, candidates: int) -> int | Fraction:
        return int(hits >= self.needed(size))


@dataclass(frozen=True, eq=False)
class NetApproval:
    """Generalised net approval. Each curve is 0 at 0 and never falls."""

    f: Curve
    """The gain from members that the voter approves."""
    g: Curve
    """The loss from members that the voter does not approve."""
    f_out: Curve | None = None
    """The gain from non-members that the voter does not approve."""
    g_out: Curve | None = None
    """The loss from non-members that the voter approves."""

    least_size = 0

    def worth(self, hits: int, size: int, approved: int, candidates: int) -> int | Fraction:
        worth = self.f(hits) - self.g(size - hits)
        if self.f_out:
            worth += self.f_out(candidates - size - (approved - hits))
        if self.g_out:
            worth -= self.g_out(approved - hits)
        return worth


Objective = Threshold | NetApproval
