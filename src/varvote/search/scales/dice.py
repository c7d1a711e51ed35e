"""Random choices made from whole numbers alone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Every choice comes from `below(k)`, a number from 0 to k − 1, where 0 is the simplest choice.

    The search supplies a seeded generator and the Hypothesis strategy supplies its own draws, so both build
    their elections with the same code.
    """

    def __init__(self, below: Callable[[int], int]) -> None:
        self.below = below

    @staticmethod
    def seeded(seed: str) -> Dice:
        # Of all its methods, Python promises only that `random` gives the same numbers in every version.
        uniform = Random(seed).random
        return Dice(lambda limit: int(uniform() * limit))

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def one_in(self, times: int) -> bool:
        return self.below(times) == times - 1

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def any_scale(self, least: int, most: int) -> int:
        """A number whose order of magnitude is uniform, so that 3, 30 and 3,000 are about equally likely."""
        digits = self.between(least.bit_length(), most.bit_length())
        return self.between(max(least, (1 << digits) // 2), min(most, (1 << digits) - 1))

    def next_to(self, number: int) -> int:
        return number + self.pick((0, 1, -1, 0))
