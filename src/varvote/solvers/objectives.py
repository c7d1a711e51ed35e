"""What a committee is worth to one voter."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

Curve = Callable[[int], int | Fraction]


@dataclass(frozen=True, eq=False)
class Threshold:
    """Each voter is satisfied, and counts 1, or is not. The empty committee does not compete.

    Args:
        needed: from a committee's size to the number of its members whom a voter must approve.

    >>> Threshold(lambda size: Fraction(size, 2)).worth(hits=1, size=3, approved=2, candidates=5)
    0
    """

    needed: Curve

    least_size = 1

    def worth(self, hits: int, size: int, approved: int, candidates: int) -> int | Fraction:
        """The worth of `size` members to a voter who approves `hits` of them, and `approved` in all."""
        return int(hits >= self.needed(size))


@dataclass(frozen=True, eq=False)
class NetApproval:
    """Generalised net approval. Each curve is a function of a count, is 0 at 0 and never falls.

    Args:
        f: the gain from members whom the voter approves.
        g: the loss from members whom the voter does not approve.
        f_out: the gain from non-members whom the voter does not approve.
        g_out: the loss from non-members whom the voter approves.

    >>> NetApproval(lambda x: 2 * x, lambda x: x).worth(hits=2, size=3, approved=2, candidates=5)
    3
    """

    f: Curve
    g: Curve
    f_out: Curve | None = None
    g_out: Curve | None = None

    least_size = 0

    def worth(self, hits: int, size: int, approved: int, candidates: int) -> int | Fraction:
        """The worth of `size` members to a voter who approves `hits` of them, and `approved` in all."""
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
