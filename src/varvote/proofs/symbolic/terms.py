"""Numbers that are only piecewise linear: a choice, the k-th highest of several, a rounded quotient.

Each is a `Term`: a named whole number that can stand in a `Linear` like any unknown. `not_negative` takes the
terms out again where that is cheap, since the solver is far quicker on plain comparisons of scores. Sorting
scores thus costs no case for each of their m! orders, and assumes no symmetry.

| kind | parts | value |
|---|---|---|
| choice | (condition, value), … | the value whose condition holds. One does, and any two that do agree |
| rank | values, k | the value at place k, counted from 0, in falling order |
| highest | value, … | the greatest, where they are too many to rank |
| rooted | prefix, term | a root times a highest, which is real and not whole. See `radicals` |
| floor, nearest | top, bottom | top / bottom rounded down, or as `round` does; bottom > 0 |
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, groupby
from math import ceil, floor, lcm

from varvote.proofs.symbolic.formulas import (
    FALSE,
    TRUE,
    Formula,
    Linear,
    Number,
    Term,
    all_of,
    any_of,
    conjuncts,
    linear,
    remembered,
    shared_term,
    total,
    weighted,
)

ZERO, ONE = linear(0), linear(1)
_MOST_CHOICES = 7  # taking k choices out of one comparison makes up to 2^k comparisons
MOST_RANKED = 8


class NotLinear(Exception):
    """The solver would have to multiply two unknowns."""


def _denominator(values: Iterable[Linear]) -> int:
    """The least number that makes every factor and constant whole."""
    return lcm(*(part.denominator for value in values for part in (value.constant, *value.terms.values())))


def _named(kind: str, key: object, parts: tuple[object, ...], scale: int = 1) -> Linear:
    return Linear({shared_term(key, kind, parts): 1 if scale == 1 else Fraction(1, scale)})


def choice(pieces: Sequence[tuple[Formula, Linear]]) -> Linear:
    """The value whose condition holds. One must always hold, and any two that hold must agree."""
    for condition, value in pieces:
        if condition is TRUE:
            return value
    possible = [(condition, value) for condition, value in pieces if condition is not FALSE]
    if len({value.key() for _, value in possible}) == 1:
        return possible[0][1]
    scale = _denominator(value for _, value in possible)
    whole = tuple((condition, value * scale) for condition, value in possible)
    return _named("choice", frozenset((condition, value.key()) for condition, value in whole), whole, scale)


def only_if(condition: Formula, value: Linear) -> Linear:
    """The value where the condition holds, and 0 elsewhere."""
    if not value.constant:
        # "The count of a ballot, if anyone casts it" is just the count.
        needed = [part for part in conjuncts(condition) if not value.terms.keys() <= _zero_unless(part)]
        condition = all_of(needed)
    if not value.terms:
        return choice([(condition, ONE), (~condition, ZERO)]) * value.constant
    return choice([(condition, value), (~condition, ZERO)])


def _zero_unless(condition: Formula) -> set[str]:
    """Unknowns that are 0 wherever the condition fails."""
    if condition.kind == "atom":
        terms, constant = condition.parts
        if constant == -1 and all(factor > 0 and type(name) is not Term for name, factor in terms):
            return {name for name, _ in terms}
    elif condition.kind == "not" and (~condition).kind == "and":
        return {name for part in (~condition).parts for name in _zero_unless(~part)}
    return set()


def either(condition: Formula, then: Linear, otherwise: Linear) -> Linear:
    inner = {name for name in otherwise.terms if type(name) is Term}
    is_running_total = inner and inner <= then.terms.keys()
    if is_running_total or not (then.terms or otherwise.terms):
        return otherwise + only_if(condition, then - otherwise)  # a flat sum, however often it is repeated
    if len(then.terms) > 2:
        # The best so far among long sums. Saying that it is a maximum spares the solver many cases.
        gain = then - otherwise
        for sign in 1, -1:
            if condition in (not_negative(gain * sign), ~not_negative(gain * -sign)):
                return highest([then * sign, otherwise * sign]) * sign
    return choice([(condition, then), (~condition, otherwise)])


def ranked(values: Sequence[Linear], place: int) -> Linear:
    """The value at that place, counted from 0, in falling order."""
    if len(values) == 1:
        return values[0]
    if not any(value.terms for value in values):
        return linear(sorted((value.constant for value in values), reverse=True)[place])
    scale = _denominator(values)
    whole = tuple(sorted((value * scale for value in values), key=sort_key))
    return _named("rank", (tuple(map(sort_key, whole)), place), (whole, place), scale)


def highest(values: Sequence[Linear]) -> Linear:
    """The greatest of many values. It is left to the solver, as one unknown that each value is compared
    with."""
    if len(values) == 1:
        return values[0]
    if not any(value.terms for value in values):
        return linear(max(value.constant for value in values))
    scale = _denominator(values)
    whole = {sort_key(value): value for value in (value * scale for value in values)}
    keys = tuple(sorted(whole))
    return _named("highest", keys, tuple(map(whole.__getitem__, keys)), scale)


def sort_key(value: Linear) -> tuple[tuple[tuple[str, Number], ...], Number]:
    return tuple(sorted(value.terms.items())), value.constant


def rounded(kind: str, top: Linear, bottom: Linear = ONE) -> Linear:
    """top / bottom, where bottom > 0, rounded down ("floor") or as `round` does ("nearest")."""
    if bottom.terms:
        scale = _denominator([top, bottom])
        top, bottom = top * scale, bottom * scale
        return _named(kind, (top.key(), bottom.key()), (top, bottom))
    value = top * Fraction(1, bottom.constant)
    if not value.terms:
        return linear(floor(value.constant) if kind == "floor" else round(value.constant))
    scale = _denominator([value])
    if scale == 1:
        return value
    if kind == "nearest":
        # Count the even and the odd numbers that it reaches: only the even ones are reached from a half.
        half, quarter = value * Fraction(1, 2), Fraction(1, 4)
        return rounded("floor", half + quarter) - rounded("floor", quarter - half)
    return _named("floor", ((value * scale).key(), scale), (value * scale, linear(scale)))


def is_bounded(value: Linear) -> bool:
    """Whether it takes only a few values, as a number of candidates who pass a test does."""
    return all(type(name) is Term and _is_bounded_term(name) for name in value.terms)


def _is_bounded_term(term: Term) -> bool:
    return remembered(("is bounded", term), lambda: all(map(is_bounded, _values_in(term))))


def _values_in(term: Term) -> Sequence[Linear]:
    if term.kind == "choice":
        return [value for _, value in term.parts]
    values: Sequence[Linear] = term.parts[0] if term.kind == "rank" else term.parts
    return values


def product(one: Linear, other: Linear) -> Linear:
    """Raises `NotLinear` unless a factor is constant, or a choice between constants."""
    if not one.terms:
        return other * one.constant
    if not other.terms:
        return one * other.constant
    if not is_bounded(one):
        one, other = other, one
    parts = [(one.constant, other)]
    for name, factor in one.terms.items():
        if type(name) is not Term or name.kind not in ("choice", "rank"):
            raise NotLinear
        pieces = [(condition, product(value, other)) for condition, value in pieces_of(name)]
        if len(pieces) == 2 and pieces[0][0] is ~pieces[1][0]:
            parts.append((factor, either(pieces[0][0], pieces[0][1], pieces[1][1])))
        else:
            parts.append((factor, choice(pieces)))
    return weighted(parts)


def pieces_of(term: Term) -> Sequence[tuple[Formula, Linear]]:
    """A choice or a rank as values with their conditions."""
    if term.kind == "choice":
        return term.parts
    values, place = term.parts
    pieces = []
    for value in values:
        reaching = at_least(place + 1, [not_negative(other - value) for other in values])
        passing = at_least(place + 1, [~not_negative(value - other) for other in values])
        pieces.append((reaching & ~passing, value))
    return pieces


def at_least(wanted: int, conditions: Sequence[Formula]) -> Formula:
    """That many of the conditions hold, or more. The formula is the same in any order of them."""
    if 2 * wanted > len(conditions) + 1:
        return ~at_least(len(conditions) + 1 - wanted, [~condition for condition in conditions])
    return any_of(map(all_of, combinations(conditions, wanted))) if wanted > 0 else TRUE


def not_negative(value: Linear) -> Formula:
    """`value >= 0`, with its terms taken out as far as that is cheap."""
    terms = [name for name in value.terms if type(name) is Term]
    if not terms:
        return value >= 0
    return remembered(("not negative", value.key()), lambda: _without_terms(value, terms))


def _without_terms(value: Linear, terms: list[Term]) -> Formula:
    if (counted := _counting(value)) is not None:
        return counted
    # A later term may hold earlier ones, so it goes first.
    term = max(terms, key=lambda term: term.serial)
    if term.kind == "highest":
        return _left_to_solver(value)
    if term.kind == "rank":
        return _without_ranks(value, term.parts[0])
    factor = value.terms[term]
    rest = value - Linear({term: factor})
    if term.kind != "choice":
        return _without_rounding(value, term, rest)
    if sum(term.kind == "choice" for term in terms) > _MOST_CHOICES:
        return _left_to_solver(value)
    return any_of(condition & not_negative(rest + piece * factor) for condition, piece in term.parts)


def _counting(value: Linear) -> Formula | None:
    """`value >= 0` where the value only adds or subtracts one amount for each of a few conditions."""
    amounts = {max(factor, -factor) for factor in value.terms.values()}
    if len(amounts) > 1 or len(value.terms) > MOST_RANKED:
        return None
    (amount,) = amounts
    conditions, least = [], value.constant
    for name, factor in value.terms.items():
        if type(name) is not Term or name.kind != "choice" or len(name.parts) != 2:
            return None
        (condition, then), (opposite, otherwise) = name.parts
        if opposite is not ~condition or (then.key(), otherwise.key()) != (ONE.key(), ZERO.key()):
            return None
        conditions.append(condition if factor > 0 else opposite)
        least += min(factor, 0)
    return at_least(ceil(Fraction(-least, amount)), conditions)


def _without_rounding(value: Linear, term: Term, rest: Linear) -> Formula:
    top, bottom = term.parts
    factor = value.terms[term]
    bar = rest * Fraction(-1, factor)  # the term is at least this if factor > 0, and otherwise at most
    scale = _denominator([Linear(bar.terms)])
    if scale > 1 or (bar.terms and bottom.terms):
        return _left_to_solver(value)
    least = Linear(bar.terms, ceil(bar.constant) if factor > 0 else floor(bar.constant) + 1)
    if term.kind == "floor":
        reached = not_negative(top - product(least, bottom))
    else:
        excess = top - bottom * (least.constant - Fraction(1, 2))
        reached = ~not_negative(excess * -1) if least.constant % 2 else not_negative(excess)
    return reached if factor > 0 else ~reached


def _left_to_solver(value: Linear) -> Formula:
    if not _is_linear(value):
        raise NotLinear
    return value >= 0


def _is_linear(value: Linear) -> bool:
    """Whether the solver can be given it: it holds no quotient of two unknowns."""
    inner = (name for name in value.terms if type(name) is Term)
    return all(remembered(("is linear", term), partial(_is_linear_term, term)) for term in inner)


def _is_linear_term(term: Term) -> bool:
    divides_by_unknown = term.kind in ("floor", "nearest") and term.parts[1].terms
    return not divides_by_unknown and all(map(_is_linear, _values_in(term)))


def _without_ranks(value: Linear, values: tuple[Linear, ...]) -> Formula:
    """Takes out every rank of these values at once."""
    keys = list(map(sort_key, values))
    factors: list[Number] = [0] * len(values)
    rest = Linear(dict(value.terms), value.constant)
    for name in value.terms:
        if type(name) is Term and name.kind == "rank" and list(map(sort_key, name.parts[0])) == keys:
            factors[name.parts[1]] = rest.terms.pop(name)
    used = [place for place, factor in enumerate(factors) if factor]
    if len(used) == 1:
        # The k-th highest reaches a bar exactly when k of the values do.
        factor = factors[used[0]]
        passing = [not_negative(rest + one * factor) for one in values]
        return at_least(used[0] + 1 if factor > 0 else len(values) - used[0], passing)
    blocks = [(factor, len(list(run))) for factor, run in groupby(factors)]
    return _dealt(rest, values, blocks)


def _dealt(so_far: Linear, values: Sequence[Linear], blocks: Sequence[tuple[Number, int]]) -> Formula:
    """`so_far` + the values in falling order, each times the factor of its block, is not negative."""
    (factor, size), *later = blocks
    if not later:
        return not_negative(so_far + total(values) * factor)
    # Where the first block has the greatest factor, the right deal gives the greatest sum of all deals, and
    # where it has the least, the least. It then needs no condition.
    is_greatest = all(factor >= other for other, _ in later)
    is_least = all(factor <= other for other, _ in later)
    cases = []
    for places in combinations(range(len(values)), size):
        first = [values[place] for place in places]
        others = [one for place, one in enumerate(values) if place not in places]
        holds = _dealt(so_far + total(first) * factor, others, later)
        if not (is_greatest or is_least):
            holds &= all_of(not_negative(high - low) for high in first for low in others)
        cases.append(holds)
    return all_of(cases) if is_least else any_of(cases)
