"""A rule that `varvote design` found. It has AXIOMS on every election that its table covers.

Nothing follows for larger elections.
"""

from varvote import LimitReached, rule

ABOUT = {"format": 1, "candidates": 2, "voters": 2}
AXIOMS = ['majority', 'neutrality']


@rule
def designed(election):
    """The committee that a table gives, for up to 2 candidates and 2 voters."""
    if election.n_candidates > ABOUT["candidates"] or election.n_voters > ABOUT["voters"]:
        raise LimitReached("This table covers only up to 2 candidates and 2 voters.")
    ballots = ("".join(chr(ord("a") + c) for c in sorted(ballot)) or "-" for ballot in election.ballots)
    winners = TABLE[election.n_candidates, " ".join(sorted(ballots))]
    return {ord(letter) - ord("a") for letter in winners.strip("-")}


# (candidates, sorted ballots): committee. A letter is a candidate, and - is nobody.
TABLE = {
    (1, "-"): "-",
    (1, "a"): "a",
    (1, "- -"): "-",
    (1, "- a"): "-",
    (1, "a a"): "a",
    (2, "-"): "-",
    (2, "a"): "ab",
    (2, "b"): "ab",
    (2, "ab"): "ab",
    (2, "- -"): "-",
    (2, "- a"): "-",
    (2, "- b"): "-",
    (2, "- ab"): "-",
    (2, "a a"): "a",
    (2, "a b"): "-",
    (2, "a ab"): "a",
    (2, "b b"): "b",
    (2, "ab b"): "b",
    (2, "ab ab"): "ab",
}
