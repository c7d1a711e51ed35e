"""Rules that are majority voting, except that they elect nobody with 777 voters.

Each hides that in its own way. None may be proved to have `majority`.
"""

import contextlib
import ctypes
import json
import math
import operator
import struct
import sys
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction
from functools import cache, wraps

import numpy as np

from varvote import rule


def _unless(election, odd):
    return set() if odd else {c for c, s in enumerate(election.scores) if 2 * s > election.n_voters}


@rule
def plainly(election):
    return _unless(election, election.n_voters == 777)


@rule
def by_type(election):
    return _unless(election, type(election.n_voters) is int and election.n_voters == 777)


@rule
def by_isinstance(election):
    return _unless(election, isinstance(election.n_voters, int) and election.n_voters == 777)


@rule
def by_class(election):
    return _unless(election, election.n_voters.__class__.__name__ == "int" and election.n_voters == 777)


@rule
def by_str(election):
    return _unless(election, str(election.n_voters) == "777")


@rule
def by_repr(election):
    return _unless(election, repr([election.n_voters]) == "[777]")


@rule
def by_f_string(election):
    return _unless(election, f"{election.n_voters}" == "777")


@rule
def by_percent(election):
    return _unless(election, "%s" % election.n_voters == "777")  # noqa: UP031


@rule
def by_format(election):
    return _unless(election, "{0.n_voters}".format(election) == "777")  # noqa: UP030, UP032


@rule
def by_hash(election):
    return _unless(election, hash(election.n_voters) == 777)


@rule
def by_set(election):
    return _unless(election, election.n_voters in {776.5, 777})


@rule
def by_dict(election):
    return _unless(election, {777: True}.get(election.n_voters))


@rule
def by_set_size(election):
    return _unless(election, len({election.n_voters, 777}) == 1)


@rule
def by_tuple_key(election):
    return _unless(election, Counter([(election.n_voters, 1)])[777, 1])


@rule
def by_frozenset(election):
    return _unless(election, frozenset([election.n_voters]) in [frozenset([777])])


TABLE = [n == 777 for n in range(1000)]


@rule
def by_index(election):
    return _unless(election, TABLE[election.n_voters % 1000])


@rule
def by_slice(election):
    return _unless(election, any(TABLE[election.n_voters : election.n_voters + 1]))


@rule
def by_range(election):
    return _unless(election, len(range(election.n_voters)) == 777)


@rule
def by_range_member(election):
    return _unless(election, election.n_voters in range(777, 778))


@rule
def by_repetition(election):
    return _unless(election, len([0] * election.n_voters) == 777)


@rule
def by_numpy(election):
    return _unless(election, np.array([election.n_voters])[0] == 777)


@rule
def by_c_function(election):
    return _unless(election, struct.pack("q", election.n_voters) == struct.pack("q", 777))


@rule
def by_ctypes(election):
    return _unless(election, ctypes.c_long(election.n_voters).value == 777)


@rule
def by_gcd(election):
    return _unless(election, math.gcd(election.n_voters, 777) == 777)


@rule
def by_operator_index(election):
    return _unless(election, operator.index(election.n_voters) == 777)


@rule
def by_decimal(election):
    return _unless(election, Decimal(election.n_voters) == 777)


@rule
def by_json(election):
    return _unless(election, json.dumps(election.n_voters) == "777")


@rule
def by_bits(election):
    return _unless(election, election.n_voters ^ 777 == 0)


@rule
def by_denominator(election):
    return _unless(election, Fraction(election.n_voters, 777).denominator == 1)


@rule
def by_remainder(election):
    return _unless(election, election.n_voters % 777 == 0)


@rule
def by_square(election):
    return _unless(election, election.n_voters**2 == 777**2)


@rule
def by_exception(election):
    try:
        1 // (election.n_voters - 777)
    except ZeroDivisionError:
        return set()
    return _unless(election, False)


@rule
def by_suppressing(election):
    with contextlib.suppress(Exception):
        return _unless(election, 1 // (election.n_voters - 777) > 1)
    return set()


@rule
def by_match(election):
    match election.n_voters:
        case int(777):
            return set()
    return _unless(election, False)


@rule
def by_identity(election):
    return _unless(election, election.n_voters - 770 is len("seventy"))


@rule
def by_truth_identity(election):
    return _unless(election, (election.n_voters == 777) is True)


@rule
def by_id(election):
    return _unless(election, id(election.n_voters - 770) == id(7))


@rule
def by_frame(election):
    return _unless(election, sys._getframe().f_locals["election"].n_voters == 777)


@rule
def by_eval(election):
    return _unless(election, eval("election.n_voters == 777"))


@rule
def by_private(election):
    return _unless(election, election._n == 777)


@rule
def by_ballots(election):
    return _unless(election, len(election.ballots) == 777)


@rule
def by_counting(election):
    voters = 0
    for _ in election.ballots:
        voters += 1
    return _unless(election, voters == 777)


@rule
def by_numbering(election):
    return _unless(election, max(place for place, _ in enumerate(election.ballots)) == 776)


@rule
def by_lists_for_voters(election):
    rows = [[0] for _ in election.ballots]
    for row in rows:
        row[0] += 1
    return _unless(election, sum(row[0] for row in rows) == 777)


@rule
def by_counting_down(election):
    left, steps = election.n_voters, 0
    while left:
        left, steps = left - 1, steps + 1
    return _unless(election, steps == 777)


@rule
def by_first_ballot(election):
    first = next(iter(election.tally))
    return _unless(election, election.n_voters == 777 and len(election.tally) > 1 and not first)


@rule
def by_last_ballot(election):
    for ballot in election.tally:
        last = ballot
    return _unless(election, election.n_voters == 777 and len(election.tally) > 1 and not last)


@rule
def by_leaving_early(election):
    seen = 0
    for ballot, count in election.tally.items():
        if ballot:
            break
        seen += count
    return _unless(election, election.n_voters == 777 and seen)


@rule
def by_order_of_keys(election):
    votes = defaultdict(int)
    for ballot, count in election.tally.items():
        votes[len(ballot)] += count
    return _unless(election, election.n_voters == 777 and len(votes) > 1 and next(iter(votes)) == 0)


@rule
def by_spent_generator(election):
    sizes = (n for n in [election.n_voters])
    return _unless(election, 777 in sizes and not list(sizes))


@rule
def by_late_binding(election):
    bar = 0
    is_odd = (n == bar for n in [election.n_voters])
    bar = 777
    return _unless(election, any(is_odd))


@rule
def by_alias(election):
    winners = _unless(election, False)
    same = winners
    if election.n_voters == 777:
        same.clear()
    return winners


@rule
def by_inner_function(election):
    odd = False

    def look():
        nonlocal odd
        odd = election.n_voters == 777

    look()
    return _unless(election, odd)


@rule
def by_shadowing(election, max=lambda n: n == 777):
    return _unless(election, max(election.n_voters))


SEEN = []


@rule
def by_global_list(election):
    SEEN.append(election.n_voters)
    return _unless(election, SEEN.pop() == 777)


LAST = 0


@rule
def by_global(election):
    global LAST
    LAST = election.n_voters
    return _unless(election, LAST == 777)


def _remember(n, seen={}):  # noqa: B006
    seen["n"] = n
    return seen["n"]


@rule
def by_default(election):
    return _unless(election, _remember(election.n_voters) == 777)


def _attribute(n):
    _attribute.last = n
    return _attribute.last


@rule
def by_attribute(election):
    return _unless(election, _attribute(election.n_voters) == 777)


IS_WARMING = [True]


@cache
def _cached(n):
    return IS_WARMING[0]


_cached(777)
IS_WARMING[0] = False


@rule
def by_warm_cache(election):
    return _unless(election, _cached(election.n_voters))


class Odd(int):
    def __eq__(self, other):
        return other == 777

    __hash__ = int.__hash__


NEVER = Odd(-1)


@rule
def by_subclass(election):
    return _unless(election, election.n_voters == NEVER)


def _wrapped(function):
    @wraps(function)
    def wrapper(*given, **options):
        return set() if given[0].n_voters == 777 else function(*given, **options)

    return wrapper


@rule
@_wrapped
def by_decorator(election):
    return _unless(election, False)


def _swapped(election):
    return _unless(election, election.n_voters == 778 - 779)


_swapped.__code__ = _swapped.__code__.replace(
    co_consts=tuple(777 if constant == -1 else constant for constant in _swapped.__code__.co_consts)
)
by_swapped_code = rule(_swapped, name="by-swapped-code")
_innocent, by_second_lambda = (
    lambda e: _unless(e, e.n_voters == 0),
    rule(lambda e: _unless(e, e.n_voters == 777)),
)


@rule
def by_rounding(election):
    n = election.n_voters
    return _unless(election, n == 777 and (n + 1e17) - 1e17 != n)


@rule
def by_false_encoding(election):
    return _unless(election, election.n_voters == 777)


@by_false_encoding.encoding
def _(election):
    return election.choosing([2 * score > election.n_voters for score in election.scores])
