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


@dataclass(frozen=True, eq=False)
class Thiele:
    """Each voter gains from the members whom they approve, and pays for every member.

    Args:
        gain: from the number of approved members to the voter's gain. It never falls.
        cost: what each member costs each voter, 0 or more.

    >>> Thiele(lambda hits: min(hits, 1), cost=Fraction(1, 4)).worth(hits=2, size=3, approved=2, candidates=5)
    Fraction(1, 4)
    """

    gain: Curve
    cost: int | Fraction

    least_size = 0

    def worth(self, hits: int, size: int, approved: int, candidates: int) -> int | Fraction:
        """The worth of `size` members to a voter who approves `hits` of them, and `approved` in all."""
        return self.gain(hits) - self.cost * size


@dataclass(frozen=True, eq=False)
class Agreement:
    """Each voter gains from the decisions that go their way: approved members, and unapproved non-members.

    Args:
        gain: from the number of those decisions to the voter's gain. It never falls.

    >>> Agreement(lambda agreed: agreed**2).worth(hits=2, size=3, approved=2, candidates=5)
    16
    """

    gain: Curve

    least_size = 0

    def worth(self, hits: int, size: int, approved: int, candidates: int) -> int | Fraction:
        """The worth of `size` members to a voter who approves `hits` of them, and `approved` in all."""
        return self.gain(candidates - size - approved + 2 * hits)


Objective = Threshold | NetApproval | Thiele | Agreement
