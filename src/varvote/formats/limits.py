"""Sizes past which input is refused, before it can exhaust the memory."""

from varvote.core.errors import InputError

MAX_BYTES = 256 * 2**20
MAX_YAML_BYTES = 8 * 2**20
MAX_CANDIDATES = 50_000
MAX_BALLOTS = 10_000_000
MAX_VOTERS = 10**15
MAX_PAIRS = 4 * 10**9  # ballots × candidates: a bit of memory each
MAX_CELLS = 100_000_000


def check_size(size: int, limit: int, what: str, fix: str = "Check that this is the right file.") -> None:
    if size > limit:
        raise InputError(f"Over the limit of {limit:,} {what}. {fix}")


def check_shape(ballots: int, candidates: int) -> None:
    check_size(candidates, MAX_CANDIDATES, "candidates")
    check_size(ballots, MAX_BALLOTS, "ballots", "List equal ballots once, with a count.")
    check_size(ballots * candidates, MAX_PAIRS, "ballots × candidates", "Split the election.")
