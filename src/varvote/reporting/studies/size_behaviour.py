"""The size profiles of a report, each with words that are computed from its numbers alone.

"From a to b" always gives the two ends of a curve, in the order of its axis. "Between a and b" gives its
lowest and highest points, and is used only where the curve has no direction.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from varvote.core.rule import Rule
from varvote.experiments.profiles import CANDIDATES, VOTERS, Profile, measure_profiles
from varvote.experiments.settings import Entrant, Failure
from varvote.reporting.studies.failures import study_failure_text
from varvote.workers.pool import Pool

_STEADY = 0.15  # a change of at most this share of the candidates is no movement to speak of
_STEP = 0.8  # a step crosses this share of the candidates within two intervals of p
_STEEPER = 0.05
_STANDARD_ERRORS = 3
_ONE_WAY = 2 / 3  # a curve has a direction if its ends are this share of its range apart


def size_profiles(rules: Sequence[Rule], pool: Pool, seed: int, effort: str) -> dict[str, Profile]:
    """Plain JSON data for each rule, by spec. `status` is measured, too-costly or error.

    Every entry has a `description`. Only a measured one has `typical`, `by_p` and `by_voters`.
    """
    found = measure_profiles(rules, pool, seed, effort)
    return {rule.spec: _described(rule, found[rule.spec]) for rule in rules}


def _described(rule: Rule, result: Profile | Failure) -> Profile:
    if not isinstance(result, Failure):
        return {"status": "measured", **result, "description": describe_behaviour(result)}
    if result.culprit == "slow":
        return {
            "status": "too-costly",
            "description": f"Not measured: too slow with {CANDIDATES} candidates and up to {VOTERS[-1]} "
            "voters at this effort. `varvote sizes` can measure smaller elections.",
        }
    reason = study_failure_text(Entrant(rule, rule.spec, {}), result)
    return {"status": "error", "description": f"Not measured: {reason}"}


def describe_behaviour(profile: Mapping[str, Any]) -> str:
    """A sentence on the size against p, and one on the size against the number of voters."""
    return f"{_against_p(profile)} {_against_voters(profile)}"


def _against_p(profile: Mapping[str, Any]) -> str:
    few, many = profile["by_p"][0], profile["by_p"][-1]
    candidates, chances, means = profile["candidates"], many["p"], many["mean"]
    held = f"{many['voters']} voters"
    jump, at = _steepest(means)
    if jump >= _STEP * candidates:
        sharpens = jump - _steepest(few["mean"])[0] > _STEEPER * candidates
        return (
            f"{'Becomes' if sharpens else 'Is'} a step near p = {chances[at]:g}: from {means[at - 1]:.1f} at "
            f"p = {chances[at - 1]:g} to {means[at + 1]:.1f} at p = {chances[at + 1]:g} ({held})."
        )
    places = [f"p = {chance:g}" for chance in chances]
    return f"{_movement(many, profile, 'as p grows', places)} ({held})."


def _against_voters(profile: Mapping[str, Any]) -> str:
    curve = profile["by_voters"]
    places = [f"{voters} voters" for voters in curve["voters"]]
    return f"{_movement(curve, profile, 'with more voters', places)} (p = {curve['p']:g})."


def _steepest(means: Sequence[float]) -> tuple[float, int]:
    """The greatest change across two intervals, and the point between them."""
    return max((abs(means[at + 1] - means[at - 1]), at) for at in range(1, len(means) - 1))


def _movement(curve: Mapping[str, Any], profile: Mapping[str, Any], cause: str, places: Sequence[str]) -> str:
    """`places` names each point of the curve."""
    means, stds = curve["mean"], curve["std"]
    lowest, highest = means.index(min(means)), means.index(max(means))
    spread = means[highest] - means[lowest]

    def error(one: int, other: int) -> float:
        return _STANDARD_ERRORS * math.hypot(stds[one], stds[other]) / math.sqrt(profile["samples"])

    def at(point: int) -> str:
        return f"{means[point]:.1f} at {places[point]}"

    low, high = f"{means[lowest]:.1f}", f"{means[highest]:.1f}"
    if low == high:
        return f"Stays at {low} {cause}"
    # Among small committees, a change of one member can be a doubling.
    slight = spread <= min(_STEADY * profile["candidates"], max(0.5, means[highest] / 3))
    rise = means[-1] - means[0]
    if abs(rise) >= _ONE_WAY * spread and abs(rise) > max(0.1, error(0, -1)):
        verb = "Rises" if rise > 0 else "Falls"
        return f"{verb}{' a little' if slight else ''} {cause}: from {at(0)} to {at(-1)}"
    if slight:
        return f"Barely moves {cause}: between {low} and {high}"
    if spread <= error(lowest, highest):
        return f"No clear trend {cause}: between {low} and {high}"
    return f"Moves both ways {cause}: lowest {at(lowest)}, highest {at(highest)}"
