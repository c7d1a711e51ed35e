import functools
import math
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace

import pytest

from varvote import Election, get_rule
from varvote.search.scales.hints import hints_from
from varvote.search.scales.own_code import OwnCode

SEATS = 17
SETTINGS = {"limits": SimpleNamespace(seats=17)}


@dataclass(frozen=True, slots=True)
class Bylaws:
    seats: int


BYLAWS = Bylaws(17)


def first(election, seats):
    return range(min(seats, election.n_candidates))


@functools.cache
def cached_seats():
    return 17


def with_default(election, seats=17):
    return first(election, seats)


def closed_over(seats):
    return lambda election: first(election, seats)


HIDING_PLACES = {
    "constant": lambda e: first(e, 17),
    "comprehension": lambda e: [c for c in range(e.n_candidates) if c < 17],
    "global": lambda e: first(e, SEATS),
    "nested settings": lambda e: first(e, SETTINGS["limits"].seats),
    "record": lambda e: first(e, BYLAWS.seats),
    "cached helper": lambda e: first(e, cached_seats()),
    "parameter": with_default,
    "default of a helper": lambda e: with_default(e),
    "closure": closed_over(17),
    "partial": functools.partial(first, seats=17),
    "spec in a string": lambda e: first(e, get_rule("size-priority:size=17").arguments["size"]),
}


@pytest.mark.parametrize("place", HIDING_PLACES)
def test_a_number_is_found_and_changed_in_the_twin_alone(place):
    rule, election = get_rule(HIDING_PLACES[place]), Election([{0}], 30)
    own = OwnCode(rule, lambda number: 20 if number == 17 else number)
    assert hints_from(own.numbers).wholes == (17,)
    assert (own.twin(election).least_size, rule(election).least_size) == (20, 17)


def test_a_number_in_a_class_is_a_hint_that_the_twin_cannot_change():
    class Hall:
        seats = 17

        def elect(self, election):
            return first(election, self.seats)

    own = OwnCode(get_rule(Hall().elect))
    assert 17 in own.numbers and 17 in own.unchangeable


def test_libraries_and_prose_give_no_hints():
    def ordinary(election):
        """As in the bylaws of 1987."""
        return {c for c, s in enumerate(election.scores) if s >= math.ceil(Fraction(election.n_voters, 2))}

    own = OwnCode(get_rule(ordinary))
    assert hints_from(own.numbers).wholes == () and own.files == {__file__}


def test_shares_are_read_from_decimals_and_percentages_and_oddities_are_ignored():
    assert Fraction(7, 100) in hints_from([0.07]).shares
    assert Fraction(3, 5) in hints_from([100, 60]).shares
    assert hints_from([math.inf, math.nan, 1e-12, 10**400]) == hints_from([])
