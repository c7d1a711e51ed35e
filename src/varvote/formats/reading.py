"""An election together with the account of how it was read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, lcm
from typing import Any

from varvote.core.bits import indices
from varvote.core.election import Election, from_masks, merge_runs
from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.limits import MAX_VOTERS, check_shape, check_size
from varvote.formats.words import listed, number, quoted

Weight = int | Fraction
_TITLES = {
    "preflib": "PrefLib",
    "pabulib": "Pabulib",
    "abcvoting": "abcvoting",
    "json": "JSON",
    "abif": "ABIF",
    "blt": "BLT",
    "matrix": "a matrix",
    "transposed": "a matrix with a candidate to a row",
    "checkbox": "a checkbox question",
    "lines": "a ballot to a line",
    "long": "long form",
    "sets": "a list of ballots",
}


@dataclass(frozen=True)
class Reading:
    """An election, and the account of how it was read.

    Attributes:
        election: What was read.
        layout: The format or the table's layout, as `--layout` names it, or "sets" for a list of ballots.
        summary: One sentence on how the input was understood.
        notices: Sentences on what its owner should check.
        ignored_columns: The headings of the columns that were not counted.
        ids: The file's own id for each candidate, or the name where it has none.
    """

    election: Election
    layout: str
    summary: str
    notices: list[str]
    ignored_columns: list[str]
    ids: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "layout": self.layout,
            "voters": self.election.n_voters,
            "candidates": self.election.n_candidates,
            "ignored_columns": self.ignored_columns,
            "summary": self.summary,
            "notices": self.notices,
        }


@dataclass(frozen=True)
class Preview:
    """The roles that a table's rows and columns were given, even if reading then stopped."""

    unit: str  # what a row is in the file: "Line", or "Column" in a transposed table
    rows: list[tuple[int, str, tuple[str, ...]]]  # the first ballots and the other rows: line, role, cells
    columns: list[tuple[int, str, str]]  # number, role, name
    ballot_rows: int


@dataclass
class Account:
    """What the readers have to say, gathered on the way to a `Reading`."""

    details: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    preview: Preview | None = None

    def compare(self, claim: str, stated: str | None, found: Weight, what: str) -> None:
        """Give notice if a number that the file states is not the one found."""
        if stated and number(stated) != found:
            self.notices.append(
                f"{claim} is {quoted(stated)}, but the file has {found} {what}, which were used. "
                "Check that the file is complete."
            )

    def finish(
        self,
        layout: str,
        names: Sequence[str] | int,
        masks: Sequence[int],
        weights: Sequence[Weight] | None = None,
        ids: Sequence[str] | None = None,
    ) -> Reading:
        """Build the election from a bit mask for each ballot. `names` may be just a number of candidates."""
        m = names if isinstance(names, int) else len(names)
        check_shape(len(masks), m)
        counts = [1] * len(masks) if weights is None else self._whole_counts(weights)
        runs, repeats = merge_runs(masks, counts)
        if not runs or not m:
            raise InputError(
                f"No {'candidates' if runs else 'ballots'} found. An election needs at least one."
            )
        labels = None if isinstance(names, int) else self._distinct(names, ids)
        election = from_masks(m, runs, repeats, labels, _scores(m, runs, repeats))
        parts = [f"{counted(election.n_voters, 'voter')}, {counted(m, 'candidate')}", *self.details]
        if self.ignored:
            parts.append(f"ignored {counted(len(self.ignored), 'column')}: {listed(self.ignored)}")
        summary = f"Read as {_TITLES[layout]}: {'; '.join(parts)}."
        return Reading(election, layout, summary, self.notices, self.ignored, tuple(ids or election.names))

    def _whole_counts(self, weights: Sequence[Weight]) -> list[int]:
        """Whole numbers in the same ratios, since winners and ties are decided in integers."""
        scale = 1
        for denominator in {weight.denominator for weight in weights}:
            scale = min(lcm(scale, denominator), MAX_VOTERS + 1)
        # Floats, since an exact sum of unlike fractions grows without bound.
        total = sum(weights) if scale == 1 else ceil(sum(map(float, weights)))
        check_size(int(total), MAX_VOTERS, "voters", "Divide all the counts by one number.")
        if scale > MAX_VOTERS or (scale * total > MAX_VOTERS and scale * sum(weights) > MAX_VOTERS):
            decimals = max(0, min(9, len(str(MAX_VOTERS // max(total, 1))) - 2))
            scale = 10**decimals
            self.notices.append(
                f"The weights have too many digits to be counted exactly, and were rounded to {decimals} "
                "decimals. That can turn the narrowest of leads into a tie, or the reverse."
            )
        counts = [round(weight * scale) for weight in weights]
        if scale > 1:
            self.notices.append(
                f"Fractional weights were scaled by {scale:,} to whole counts, "
                f"so {counted(len(counts), 'ballot')} stand for {sum(counts):,} voters."
            )
        if 0 in counts:
            self.notices.append(f"Left out {counted(counts.count(0), 'ballot')} of weight 0.")
        return counts

    def _distinct(self, names: Sequence[str], ids: Sequence[str] | None) -> tuple[str, ...]:
        """The names, with an id or a position added to those that several candidates share."""
        uses = Counter(names)
        shared = [name for name, count in uses.items() if count > 1]
        labels = list(names)
        taken = set(names)
        for c, name in enumerate(names):
            if uses[name] > 1:
                while labels[c] in taken:
                    labels[c] += f" [{ids[c] if ids else c + 1}]"
                taken.add(labels[c])
        if shared:
            self.notices.append(
                f"Several candidates share a name: {listed(shared, 3)}. They stay separate, "
                f"each with its {'id' if ids else 'position'} in brackets."
            )
        return tuple(labels)


def read_weight(value: object, where: str) -> Weight:
    """The exact value. `where` starts the message if it is no weight, as in "Line 3"."""
    text = str(value).strip()
    if text.isdecimal():
        if len(text.lstrip("0")) > 16:
            fix = f"{where} alone stands for {quoted(text)}. Divide all the counts by one number."
            check_size(MAX_VOTERS + 1, MAX_VOTERS, "voters", fix)
        return int(text.lstrip("0") or 0)
    weight = value if isinstance(value, Fraction) else number(text)
    if weight is None or weight < 0:
        raise InputError(f"{where}: the weight {quoted(text)} is not a number, 0 or more. Correct it.")
    if weight.denominator <= 10**12:
        return weight
    # A float such as 0.3333333333333333 means a third.
    near = weight.limit_denominator(10**6)
    return near if abs(near - weight) * 10**14 < weight else weight


def read_weight_cells(cells: Sequence[str], lines: Sequence[int], unit: str) -> list[Weight]:
    """The weights in a table's column. `unit` is what messages call a row, such as "Line"."""
    known: dict[str, Weight] = {}
    for cell, line in zip(cells, lines, strict=True):
        if cell in known:
            continue
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
            raise InputError(
                f"{unit} {line}: the comma in the weight {quoted(cell)} may mark thousands or decimals. "
                "Remove it, or write a decimal point."
            )
        known[cell] = read_weight(cell, f"{unit} {line}")
    return [known[cell] for cell in cells]


def bit_table(keys: Iterable[str]) -> dict[str, int]:
    """Each candidate's bit in a ballot's mask, by its key."""
    return {key: 1 << c for c, key in enumerate(keys)}


def _scores(m: int, masks: Sequence[int], counts: Sequence[int]) -> tuple[int, ...]:
    """Count ballots of one weight a byte column at a time, far faster than a bit at a time."""
    by_count: defaultdict[int, list[int]] = defaultdict(list)
    for mask, count in zip(masks, counts, strict=True):
        by_count[count].append(mask)
    width = (m + 7) // 8
    scores = [0] * (8 * width)
    for count, group in by_count.items():
        for start in range(0, len(group), 8192):
            block = group[start : start + 8192]
            if len(block) < 16:
                for c in (c for mask in block for c in indices(mask)):
                    scores[c] += count
                continue
            packed = b"".join([mask.to_bytes(width, "little") for mask in block])
            ones = int.from_bytes(b"\1" * len(block))
            for byte in range(width):
                column = int.from_bytes(packed[byte::width])
                for bit in range(8):  # `ones` picks this bit out of every ballot's byte
                    scores[8 * byte + bit] += count * ((column >> bit) & ones).bit_count()
    return tuple(scores[:m])
