"""Means, shares and their confidence intervals, from whole counts.

SciPy has both quantiles used here, but it would be by far the largest dependency, for two short functions.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from statistics import NormalDist

CONFIDENCE = 0.95
_MISS = 0.05
_FEW = 5
_SMALL_T = {1: 12.7062, 2: 4.3027, 3: 3.1824, 4: 2.7764}  # where the series is not yet accurate
_HALVINGS = 60
_NEGLIGIBLE = 1e-16


def mean_and_std(sizes: Mapping[int, int]) -> tuple[float, float]:
    """Of a histogram. The deviation is the sample's, with one degree of freedom less."""
    samples = sum(sizes.values())
    total = sum(size * count for size, count in sizes.items())
    squares = sum(size * size * count for size, count in sizes.items())
    spread = samples * squares - total * total  # in integers, so nothing cancels
    std = math.sqrt(spread / (samples * (samples - 1))) if spread else 0.0
    return total / samples, std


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


def mean_interval(sizes: Mapping[int, int], candidates: int) -> tuple[float, float]:
    """A 95% confidence interval for the mean of a histogram of sizes from 0 to `candidates`."""
    samples = sum(sizes.values())
    mean, std = mean_and_std(sizes)
    below = above = student_quantile(samples - 1) * std / math.sqrt(samples) if std else 0
    if samples - max(sizes.values()) < _FEW:
        # Nearly equal samples say little of the spread: this share of any other size could have gone unseen.
        unseen = 1 - _MISS ** (1 / samples)
        below += unseen * mean
        above += unseen * (candidates - mean)
    return max(0.0, mean - below), min(float(candidates), mean + above)


def share_interval(hits: int, samples: int) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval for a probability.

    It covers every true value at least 95% of the time. Shorter intervals fall below that near 0 and 1,
    which is where most rates lie.

    >>> [round(end, 4) for end in share_interval(0, 1000)]
    [0.0, 0.0037]
    """
    return _least_share(hits, samples), 1 - _least_share(samples - hits, samples)


@lru_cache(maxsize=1 << 12)
def _least_share(hits: int, samples: int) -> float:
    """The probability below which so many hits, or more, have a chance under 2.5%."""
    if hits == 0:
        return 0.0
    low, high = 0.0, hits / samples
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if _chance_of_at_least(hits, samples, middle) < _MISS / 2:
            low = middle
        else:
            high = middle
    return low


def _chance_of_at_least(hits: int, samples: int, share: float) -> float:
    """A binomial tail, for a share below hits / samples, where each term is less than the one before."""
    ways = math.lgamma(samples + 1) - math.lgamma(hits + 1) - math.lgamma(samples - hits + 1)
    term = math.exp(ways + hits * math.log(share) + (samples - hits) * math.log1p(-share))
    total = 0.0
    while term > total * _NEGLIGIBLE:
        total += term
        term *= (samples - hits) / (hits + 1) * share / (1 - share)
        hits += 1
    return total
