"""The harmonic numbers, which make a voter's satisfaction grow ever more slowly."""

from fractions import Fraction

_KNOWN = [Fraction(0)]


def harmonic(k: int) -> Fraction:
    """1 + 1/2 + … + 1/k."""
    for last in range(len(_KNOWN), k + 1):
        # Assigning to a slice leaves the list right even if two threads extend it at once.
        _KNOWN[last : last + 1] = [_KNOWN[last - 1] + Fraction(1, last)]
    return _KNOWN[k]
