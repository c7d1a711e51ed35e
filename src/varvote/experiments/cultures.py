"""The models of random ballots. Each gives booleans by election, voter and candidate.

Resampling, noise, Euclidean and urn follow Szufa et al., "How to Sample Approval Elections?" (2022). Their
parameters have the names that prefsampling gives them.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from varvote.core.definition import Definition
from varvote.core.errors import InputError, unknown
from varvote.core.parameters import Reader, exact, positive_whole, proportion, split_spec

Flags = NDArray[np.bool_]
Reals = NDArray[np.float64]
Shape = tuple[int, int, int]
"""Elections, voters, candidates."""

HALF = Fraction(1, 2)
CULTURES: dict[str, Culture] = {}
_DENSITIES = ("p", "rel_size_central_vote", "rel_num_approvals")
_MOST_DIMENSIONS = 100


class Culture(Definition):
    """A model of random ballots, with parameters that a spec sets as it does a rule's."""

    def __init__(self, function: Callable[..., Flags], readers: dict[str, Reader]) -> None:
        super().__init__(function, ("rng", "shape"), None, "", readers)

    def __call__(self, rng: Generator, shape: Shape) -> Flags:
        approvals: Flags = self._function(rng, shape, **self.arguments)
        return approvals

    def parameter(self, key: str) -> str:
        """`p` stands for whichever parameter sets the share of approvals."""
        return next((name for name in _DENSITIES if key == "p" and name in self.arguments), key)


def get_culture(spec: str) -> Culture:
    """The culture of a spec such as "urn:alpha=0.2"."""
    name, given = split_spec(spec)
    # prefsampling's spellings are accepted too.
    found = CULTURES.get(name.replace("_", "-").removesuffix("-vcr"))
    if found is None:
        raise unknown("culture", name, CULTURES)
    values = {found.parameter(key): value for key, value in given.items()}
    if len(values) < len(given):
        raise InputError(f"{spec!r} sets p twice, once as {found.parameter('p')}. Set it once.")
    return found.using(**values)


def _culture(**readers: Reader) -> Callable[[Callable[..., Flags]], Culture]:
    def register(function: Callable[..., Flags]) -> Culture:
        culture = Culture(function, readers)
        return CULTURES.setdefault(culture.name, culture)

    return register


def _at_least(least: int) -> Reader:
    def read(value: Any) -> Fraction:
        try:
            if (number := exact(value)) >= least:
                return number
        except ValueError:
            pass
        raise ValueError(f"a number, {least} or more")

    return read


def _one_of(*names: str) -> Reader:
    def read(value: Any) -> str:
        if (name := str(value).lower().replace("-", "_")) not in names:
            raise ValueError("one of " + ", ".join(names))
        return name

    return read


def _dimensions(value: Any) -> int:
    if (number := positive_whole(value)) > _MOST_DIMENSIONS:
        raise ValueError(f"a whole number from 1 to {_MOST_DIMENSIONS}")
    return number


def _places(rng: Generator, shape: tuple[int, ...]) -> NDArray[np.int32]:
    """A random order along the last axis."""
    return rng.permuted(np.broadcast_to(np.arange(shape[-1], dtype=np.int32), shape), axis=-1)


@_culture(p=proportion)
def impartial(rng: Generator, shape: Shape, p: Fraction = HALF) -> Flags:
    """Each voter approves each candidate with probability p, independently."""
    return rng.random(shape) < float(p)


@_culture(phi=proportion, rel_size_central_vote=proportion)
def resampling(
    rng: Generator, shape: Shape, phi: Fraction = HALF, rel_size_central_vote: Fraction = HALF
) -> Flags:
    """Each voter copies a central ballot, but with probability phi decides on a candidate afresh."""
    count, _, m = shape
    central = _places(rng, (count, 1, m)) < math.floor(rel_size_central_vote * m)
    afresh = float(phi * rel_size_central_vote)
    return rng.random(shape) < np.where(central, float(1 - phi) + afresh, afresh)


@_culture(
    phi=proportion,
    rel_size_central_vote=proportion,
    distance=_one_of("hamming", "jaccard", "zelinka", "bunke_shearer"),
)
def noise(
    rng: Generator,
    shape: Shape,
    phi: Fraction = HALF,
    rel_size_central_vote: Fraction = HALF,
    distance: str = "hamming",
) -> Flags:
    """A ballot's probability is proportional to phi to the power of its distance from a central ballot."""
    count, n, m = shape
    size = math.floor(rel_size_central_vote * m)
    places = _places(rng, (count, 1, m))
    if distance == "hamming":  # the weight is a product over the candidates, so they flip independently
        return (places < size) ^ (rng.random(shape) < float(phi / (1 + phi)))
    # Otherwise it depends on two counts only. So draw those, and then which candidates they stand for.
    odds = _overlap_odds(m, size, float(phi), distance)
    kept, added = np.divmod(rng.choice(odds.size, (count, n, 1), p=odds.ravel()), odds.shape[1])
    central_first = np.concatenate(
        [_places(rng, (count, n, size)) < kept, _places(rng, (count, n, m - size)) < added], axis=2
    )
    return np.take_along_axis(central_first, places, axis=2)


def _overlap_odds(m: int, size: int, phi: float, distance: str) -> Reals:
    """The probability that a ballot keeps i members of the central ballot and adds j others."""
    kept, added = np.arange(size + 1)[:, None], np.arange(m - size + 1)[None, :]
    whole = size + added if distance == "jaccard" else np.maximum(size, kept + added)
    # Zelinka's distance is a count. The other two are that count as a share.
    apart = (whole - kept) / (1 if distance == "zelinka" else np.maximum(whole, 1))
    # In logarithms, since the numbers of ballots overflow a float from about 1,000 candidates.
    factorial = np.array([math.lgamma(k + 1) for k in range(m + 1)])
    weight = -(factorial[kept] + factorial[size - kept] + factorial[added] + factorial[m - size - added])
    weight = weight + (apart * math.log(phi) if phi else np.where(apart, -np.inf, 0))
    odds: Reals = np.exp(weight - weight.max())
    return odds / float(odds.sum())


@_culture(p=proportion, alpha=_at_least(0))
def urn(rng: Generator, shape: Shape, p: Fraction = HALF, alpha: Fraction = Fraction(1, 10)) -> Flags:
    """After i voters, the next is impartial with probability 1 / (1 + i·alpha), or else copies one."""
    count, n, _ = shape
    earlier = np.arange(n)
    fresh = rng.random((count, n)) * (1 + earlier * float(alpha)) < 1
    origin = np.where(fresh, earlier, rng.integers(np.maximum(earlier, 1), size=(count, n)))
    # Follow each chain of copies back to the voter who decided for themselves.
    while not np.array_equal(origin, further := np.take_along_axis(origin, origin, axis=1)):
        origin = further
    return impartial.using(p=p)(rng, shape)[np.arange(count)[:, None], origin]


def _distances(rng: Generator, shape: Shape, dimensions: int) -> Reals:
    """From each voter to each candidate, all placed uniformly in a cube of side 1."""
    count, n, m = shape
    squares = np.zeros(shape)
    for _ in range(dimensions):
        squares += (rng.random((count, n, 1)) - rng.random((count, 1, m))) ** 2
    return np.sqrt(squares, out=squares)


@_culture(voters_radius=_at_least(0), candidates_radius=_at_least(0), num_dimensions=_dimensions)
def euclidean(
    rng: Generator,
    shape: Shape,
    voters_radius: Fraction = HALF,
    candidates_radius: Fraction = Fraction(0),
    num_dimensions: int = 2,
) -> Flags:
    """A voter approves the candidates within the sum of the two radii."""
    return _distances(rng, shape, num_dimensions) <= float(voters_radius + candidates_radius)


@_culture(threshold=_at_least(1), num_dimensions=_dimensions)
def euclidean_threshold(
    rng: Generator, shape: Shape, threshold: Fraction = Fraction(2), num_dimensions: int = 2
) -> Flags:
    """A voter approves the candidates at most `threshold` times as far as the nearest."""
    apart = _distances(rng, shape, num_dimensions)
    approvals: Flags = apart <= float(threshold) * apart.min(axis=2, keepdims=True)
    return approvals


@_culture(rel_num_approvals=proportion, num_dimensions=_dimensions)
def euclidean_constant_size(
    rng: Generator, shape: Shape, rel_num_approvals: Fraction = HALF, num_dimensions: int = 2
) -> Flags:
    """A voter approves the nearest candidates, that share of them, rounded down."""
    # Sorting twice turns distances into ranks.
    places = _distances(rng, shape, num_dimensions).argsort(axis=2).argsort(axis=2)
    return places < math.floor(rel_num_approvals * shape[2])
