"""Summaries of a histogram of committee sizes."""

import math
from collections.abc import Mapping
from statistics import NormalDist

_MISS = 0.05
_FEW = 5
_SMALL_T = {1: 12.7062, 2: 4.3027, 3: 3.1824, 4: 2.7764}


def mean_and_std(sizes: Mapping[int, int]) -> tuple[float, float]:
    """The deviation is the sample's, with one degree of freedom less."""
    samples = sum(sizes.values())
    total = sum(size * count for size, count in sizes.items())
    squares = sum(size * size * count for size, count in sizes.items())
    spread = samples * squares - total * total
    return total / samples, math.sqrt(spread / (samples * (samples - 1))) if spread else 0.0


def student_quantile(freedom: int) -> float:
    """Student's t for a two-sided 95% interval, by its series in 1 / freedom."""
    if freedom in _SMALL_T:
        return _SMALL_T[freedom]
    z = NormalDist().inv_cdf(1 - _MISS / 2)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term / freedom**power for power, term in enumerate(terms, 1))


def interval(sizes: Mapping[int, int], candidates: int) -> tuple[float, float]:
    """A 95% confidence interval for the mean."""
    samples, (mean, std) = sum(sizes.values()), mean_and_std(sizes)
    half = student_quantile(samples - 1) * std / math.sqrt(samples) if std else 0
    below = above = half
    if samples - max(sizes.values()) < _FEW:
        # Nearly equal samples say little of the spread: this share of any other size could have gone unseen.
        unseen = 1 - _MISS ** (1 / samples)
        below, above = half + unseen * mean, half + unseen * (candidates - mean)
    return max(0.0, mean - below), min(float(candidates), mean + above)
