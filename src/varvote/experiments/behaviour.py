"""Puts a size profile into words, from its numbers alone."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

_STEADY = 0.15  # a change of at most this share of the candidates is no movement to speak of
_STEP = 0.8  # a step crosses this share of the candidates within two intervals of p
_STEEPER = 0.05
_STANDARD_ERRORS = 3


def describe_behaviour(profile: Mapping[str, Any]) -> str:
    return f"{_against_p(profile)} {_against_voters(profile)}"


def _against_p(profile: Mapping[str, Any]) -> str:
    few, many = profile["by_p"][0], profile["by_p"][-1]
    m, where = profile["candidates"], f"{many['voters']} voters"
    jump, at = _steepest(many["mean"])
    if jump >= _STEP * m:
        verb = "Becomes" if jump - _steepest(few["mean"])[0] > _STEEPER * m else "Is"
        before, after = many["mean"][at - 1], many["mean"][at + 1]
        return (
            f"{verb} a step near p = {many['p'][at]:g}: {before:.1f} at p = {many['p'][at - 1]:g} "
            f"and {after:.1f} at p = {many['p'][at + 1]:g} ({where})."
        )
    return _movement(many, profile, "p", ("Rises", "Falls"), where)


def _against_voters(profile: Mapping[str, Any]) -> str:
    curve = profile["by_voters"]
    where = f"{curve['voters'][0]} to {curve['voters'][-1]} voters, p = {curve['p']:g}"
    return _movement(curve, profile, "the electorate", ("Drifts up", "Drifts down"), where)


def _steepest(means: Sequence[float]) -> tuple[float, int]:
    return max((abs(means[at + 1] - means[at - 1]), at) for at in range(1, len(means) - 1))


def _movement(
    curve: Mapping[str, Any], profile: Mapping[str, Any], cause: str, verbs: tuple[str, str], where: str
) -> str:
    means, stds = curve["mean"], curve["std"]
    low, high = min(means), max(means)
    span = f"{low:.1f}" if f"{low:.1f}" == f"{high:.1f}" else f"{low:.1f} to {high:.1f}"
    error = math.hypot(stds[means.index(low)], stds[means.index(high)]) / math.sqrt(profile["samples"])
    # Among small committees, a change of one member can be a doubling.
    if high - low <= min(_STEADY * profile["candidates"], max(0.5, high / 3)):
        return f"Barely moves with {cause}: {span} ({where})."
    if high - low <= _STANDARD_ERRORS * error:
        return f"No trend with {cause} beyond sampling error: {span} ({where})."
    if abs(means[-1] - means[0]) < (high - low) * 2 / 3:
        return f"Moves both ways with {cause}: {span} ({where})."
    return f"{verbs[means[-1] < means[0]]} with {cause}: {means[0]:.1f} to {means[-1]:.1f} ({where})."
