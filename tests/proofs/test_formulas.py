import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from varvote.proofs.symbolic.formulas import TRUE, unknown
from varvote.proofs.symbolic.radicals import bounds, split_power
from varvote.proofs.symbolic.solver import Solver

numbers = st.fractions(-6, 6, max_denominator=3)
comparisons = st.sampled_from([operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt])


@given(numbers, numbers, numbers, st.integers(0, 4), st.integers(0, 4), comparisons)
def test_comparisons_keep_their_meaning(a, b, c, x, y, compare):
    formula = compare(a * unknown("x") + c, b * unknown("y"))
    solution = Solver().solve([formula, unknown("x") == x, unknown("y") == y])
    assert (solution is not None) == compare(a * x + c, b * y)


@given(st.integers(1, 20), st.fractions(0, 1, max_denominator=30), st.sampled_from([4, 16]))
def test_the_bounds_of_a_power_enclose_it(base, q, digits):
    factor, root = split_power(base, -q)
    low, high = bounds(root, digits) if root else (1, 1)
    assert (
        (factor * low) ** q.denominator <= Fraction(1, base**q.numerator) <= (factor * high) ** q.denominator
    )
    assert high - low <= Fraction(1, 10**digits)


@pytest.mark.parametrize(
    "slip",
    [
        lambda x: x >= 1 and x <= 2,
        lambda x: max(x, x + 1),
        lambda x: x * 0.5,
        lambda x: x * x,
        lambda x: TRUE & 2,
        bool,
    ],
)
def test_a_slip_in_an_encoding_is_refused_and_never_misread(slip):
    with pytest.raises(TypeError):
        slip(unknown("x"))
