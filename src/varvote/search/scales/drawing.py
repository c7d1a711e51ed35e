"""Random elections of any size, as a few ballots with a count for each.

Independent random ballots give every candidate nearly the same score, and no exact tie. These styles give
what rules turn on instead: equal scores, scores at a quota, clones, blocs, and very long or short ballots.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, product

from varvote.core.bits import mask_of
from varvote.core.election import Election, from_masks, merge_runs
from varvote.search.scales.dice import Dice
from varvote.search.scales.hints import Hints

Runs = list[tuple[int, int]]
"""Ballots as bit masks, each with the number of voters in a row who cast it."""

_USUAL_SHARES = tuple(map(Fraction, ("1/2", "2/3", "1/3", "3/4", "1/4")))
_FEW_CANDIDATES, _SOME_CANDIDATES = 8, 12
_MOST_BALLOTS = 12
_MOST_DECISIONS = 1500
_BITS_AT_ONCE = 6


def election_of(m: int, runs: Runs) -> Election:
    return from_masks(m, *merge_runs(*zip(*runs, strict=True)))


def _stretch(first: int, length: int) -> int:
    """The mask of that many candidates in a row."""
    return ((1 << length) - 1) << first


def _party_with_loners(m: int, length: int, party: int, groups: int, size: int) -> Runs:
    """A party backs the first `length` candidates, and `size` voters back each of the last `groups`."""
    return [(_stretch(0, length), party), *((1 << candidate, size) for candidate in range(m - groups, m))]


def regular_elections(most_candidates: int) -> Iterator[Election]:
    """One bloc among scattered voters, in each proportion. Chance seldom makes the ties that these have."""
    for m, off_list, groups, party in product((6, 9, 12), (0, 1), range(1, 6), (1, 2, 4, 8)):
        if m <= most_candidates:
            yield election_of(m, _party_with_loners(m, m - off_list, party, groups, 1))
    for m, times in product((2, 3, 4), (1, 3, 10)):
        every_ballot = [(ballot, 1) for ballot in range(1 << m)]
        for length in range(m + 1):
            yield election_of(m, [(_stretch(0, length), times << m), *every_ballot])


class Drawer:
    """Draws sizes, and elections of those sizes, leaning towards the hints."""

    def __init__(self, dice: Dice, hints: Hints) -> None:
        self.dice = dice
        self.hints = hints

    def candidates(self, least: int, most: int) -> int:
        dice, kind = self.dice, self.dice.below(10)
        caps = [whole for whole in self.hints.wholes if whole <= most + 1]
        if kind < 3:
            m = least + dice.below(5)
        elif kind < 6 and caps:
            cap = dice.pick(caps)
            m = cap + dice.pick((1, 2, 0, 3, -1, dice.below(cap)))
        else:
            m = dice.any_scale(min(max(least, 4), most), most)
        return min(max(m, least), most)

    def voters(self, least: int, most: int) -> int:
        dice, kind = self.dice, self.dice.below(10)
        quorums = [whole for whole in self.hints.wholes if whole <= most + 1]
        if kind < 3:
            n = least + dice.below(10)
        elif kind < 5 and quorums:
            quorum = dice.pick(quorums)
            n = dice.pick((dice.next_to(quorum), dice.between(quorum, 2 * quorum), dice.below(6 * quorum)))
        elif kind < 6:
            n = dice.next_to(self.share().denominator * dice.any_scale(1, 20))
        else:
            n = dice.any_scale(min(max(least, 4), most), most)
        return min(max(n, least), most)

    def share(self) -> Fraction:
        hinted = self.hints.shares and not self.dice.one_in(3)
        return self.dice.pick(self.hints.shares if hinted else _USUAL_SHARES)

    def how_many(self, m: int) -> int:
        """From 1 to m candidates: for a ballot, or to share a score."""
        dice, kind = self.dice, self.dice.below(8)
        caps = [whole for whole in self.hints.wholes if whole <= m]
        if kind == 0:
            number = 1
        elif kind == 1:
            number = m - dice.below(3)
        elif kind < 5 and caps:
            number = dice.next_to(dice.pick(caps))
        elif kind == 5:
            number = dice.next_to(int(m * self.share()))
        else:
            number = dice.any_scale(1, m)
        return min(max(number, 1), m)

    def election(self, m: int, n: int) -> Election:
        styles = [self._free, self._plateaus, self._parties, self._cloned, self._party_and_loners]
        # Among a few candidates unrelated ballots find the most, then blocs, and among many the exact scores.
        if m <= _FEW_CANDIDATES:
            styles += [self._free, self._free, self._plateaus]
        elif m <= _SOME_CANDIDATES:
            styles += [self._party_and_loners, self._party_and_loners, self._plateaus]
        else:
            styles += [self._plateaus, self._plateaus]
        style = self.dice.pick(styles)
        runs = style(m, n)
        # The styles put the strong candidates first, which would hide a rule's preference for the first.
        if self.dice.one_in(3):
            turn, everyone = self.dice.below(m), _stretch(0, m)
            runs = [((mask << turn | mask >> (m - turn)) & everyone, count) for mask, count in runs]
        if self.dice.one_in(3):
            runs.reverse()
        return election_of(m, runs)

    def poll(self, m: int, n: int) -> Election:
        """Like a real vote: voters decide independently, so scores differ and ballots seldom repeat."""
        dice = self.dice
        kinds = min(n, dice.pick((24, 40, 100, 200)), max(8, _MOST_DECISIONS // m))
        alike = dice.below(6)  # the chance of an approval, if all candidates have the same
        columns = [self._ballot(kinds, alike if alike < 3 else dice.below(4)) for _ in range(m)]
        ballots = [mask_of(c for c in range(m) if columns[c] >> kind & 1) for kind in range(kinds)]
        return election_of(m, list(zip(ballots, self._divided(n, kinds), strict=True)))

    def ballot(self, m: int) -> int:
        """Any set of candidates: about half of them, a quarter, or three quarters."""
        return self._ballot(m, self.dice.below(4))

    def _ballot(self, m: int, density: int) -> int:
        if density == 2:
            return self._bits(m) & self._bits(m)
        if density == 3:
            return self._bits(m) | self._bits(m)
        return self._bits(m)

    def _bits(self, m: int) -> int:
        mask = 0
        for first in range(0, m, _BITS_AT_ONCE):
            mask |= self.dice.below(1 << min(_BITS_AT_ONCE, m - first)) << first
        return mask

    def _divided(self, total: int, parts: int) -> list[int]:
        """That many positive numbers with this sum: of one order, or very unequal."""
        dice, unequal, sizes = self.dice, self.dice.one_in(2), []
        for left in range(parts, 1, -1):
            most = min(total - left + 1, 2 * total // left)
            sizes.append(dice.any_scale(1, most) if unequal else dice.between(1, most))
            total -= sizes[-1]
        return [*sizes, total]

    def _free(self, m: int, n: int) -> Runs:
        """Unrelated ballots. Among many voters they are few, which keeps some scores equal."""
        kinds = min(n, self.dice.between(2, 4 if n > 2 * _MOST_BALLOTS and m > 3 else _MOST_BALLOTS))
        density = self.dice.pick((0, 2, 3, 2))
        return [(self._ballot(m, density), count) for count in self._divided(n, kinds)]

    def _cloned(self, m: int, n: int) -> Runs:
        """An election of a few candidates, each of whom stands many times."""
        families, first = [], 0
        for size in self._divided(m, min(m, self.dice.between(2, 6))):
            families.append(_stretch(first, size))
            first += size
        return [
            (sum(family for place, family in enumerate(families) if mask >> place & 1), count)
            for mask, count in self._free(len(families), n)
        ]

    def _parties(self, m: int, n: int) -> Runs:
        """Blocs of voters, each with a list. Lists follow one another, and overlap when they run out."""
        dice, runs, first = self.dice, [], 0
        for count in sorted(self._divided(n, min(n, dice.between(2, 6))), reverse=True):
            length = 0 if dice.one_in(8) else self.how_many(m)
            if first + length > m or dice.one_in(4):
                first = dice.pick((m - length, 0, dice.between(0, m - length)))
            runs.append((_stretch(first, length), count))
            first += length
        return runs

    def _party_and_loners(self, m: int, n: int) -> Runs:
        """One bloc with a long list, and equal small groups that each back one name, on it or off it."""
        dice = self.dice
        off_list = min(m - 1, dice.pick((1, 1, 0, 2)))
        groups = min(n - 1, m, off_list + dice.below(6))
        size = dice.any_scale(1, max(1, n // (2 * groups + 1)))
        length = self.how_many(m) if dice.one_in(4) else m - off_list
        return _party_with_loners(m, length, n - groups * size, groups, size)

    def _plateaus(self, m: int, n: int) -> Runs:
        """Scores on a few levels. Each level's approvers are a stretch of the voters, seated in a circle."""
        dice = self.dice
        levels: list[tuple[int, int, int]] = []  # the candidates, their first approver's seat, their score
        seating = dice.pick(("nested", "in turn", "anywhere"))
        first, seat, score, top = 0, 0, n, 0
        while first < m:
            score = self._score(n, score, top or n)
            top = max(top, score)
            width = m - first if len(levels) >= _MOST_BALLOTS else self.how_many(m - first)
            for size in self._divided(width, min(width, dice.pick((1, 1, 2, 3)))):
                levels.append((_stretch(first, size), seat, score))
                first += size
                if seating != "nested":
                    seat = (seat + score) % n if seating == "in turn" else dice.below(n)
        borders = {0, n, *(seat for _, seat, _ in levels), *((seat + score) % n for _, seat, score in levels)}
        return [
            (sum(mask for mask, seat, score in levels if (start - seat) % n < score), end - start)
            for start, end in pairwise(sorted(borders))
        ]

    def _score(self, n: int, previous: int, top: int) -> int:
        dice, kind = self.dice, self.dice.below(10)
        margins = [whole for whole in self.hints.wholes if whole <= n]
        if kind < 2:
            score = previous - dice.below(3)
        elif kind < 5:
            share = self.share()
            score = dice.next_to(dice.pick((n, n, top, previous)) * share.numerator // share.denominator)
        elif kind < 7 and margins:
            margin = dice.next_to(dice.pick(margins))
            score = dice.pick((margin, top - margin, previous - margin))
        elif kind == 7:
            score = dice.below(3)
        else:
            score = dice.between(0, dice.pick((previous, n)))
        return min(max(score, 0), n)
