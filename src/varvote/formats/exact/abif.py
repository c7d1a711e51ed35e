"""ABIF, the Aggregated Ballot Information Format, which pref_voting and abiftool write.

A line is metadata (`{"title": …}`), a candidate (`=A:[Alder]`), or a count and a ballot (`3:A/1=B/1>C/0`).
Ballots are approvals if every rating is 0 or 1, or if they have no ratings and no more than two levels.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.decoding import lines_of
from varvote.formats.limits import check_shape
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, Weight, read_weight
from varvote.formats.words import number, quoted, tidy

_TOKEN = r'\[[^\]]*\]|"[^"]*"|[^\s\[\]"=>,/:#][^\[\]"=>,/:#]*'
_CANDIDATE = re.compile(rf"=\s*({_TOKEN})\s*:\s*({_TOKEN})\s*(?:#.*)?")
_BALLOT = re.compile(r"([\d.]+)\s*[:*]\s*(.*)")
_ENTRY = re.compile(rf"\s*({_TOKEN})\s*(?:/\s*([-\d.]+))?\s*([=>,]|#.*|$)")


@dataclass
class _Ballot:
    line: int
    count: Weight
    levels: list[int] = field(default_factory=list)  # bit masks, from the best
    ratings: dict[int, Fraction] = field(default_factory=dict)  # by bit


def looks_like_abif(head: str) -> bool:
    has_ballots = re.search(r"(?m)^ *\d+ *:", head)
    is_declared = re.search(r"(?m)^ *= *\S.*: *\[", head) or re.match(r"\s*\{.*\}\s*\n", head)
    return bool(has_ballots and is_declared) or bool(re.search(r"(?m)^ *\d+ *: *[^\W\d]\w*/\d+ *[=>]", head))


def read_abif(text: str, options: Options, account: Account) -> Reading:
    options.allow("an ABIF file", "top", "min_points", "all_tied")
    names: dict[str, str] = {}  # by token
    bits: dict[str, int] = {}
    lines = list(_filled_lines(text))
    for line, content in lines:
        if declared := _CANDIDATE.fullmatch(content):
            token, name = map(_bare, declared.groups())
            if token in names:
                raise InputError(f"Line {line}: candidate {quoted(token)} is named twice. Keep one line.")
            names[token] = name or token
            bits[token] = 1 << len(bits)
    declared_count = len(bits)
    ballots = [_parse(line, content, bits) for line, content in lines if not _CANDIDATE.fullmatch(content)]
    check_shape(len(ballots), len(bits))
    if 0 < declared_count < len(bits):
        account.notices.append(
            f"The ballots name {quoted(list(bits)[declared_count])}, whom no line declares."
        )
    masks = _approvals(ballots, (1 << len(bits)) - 1, options, account)
    labels = [names.get(token, token) for token in bits]
    return account.finish("abif", labels, masks, [ballot.count for ballot in ballots], list(bits))


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(map(str.strip, lines_of(text)), 1):
        if content and content[0] not in "#{":
            yield line, content


def _bare(token: str) -> str:
    token = token.strip()
    return tidy(token[1:-1] if token[0] in '["' else token)


def _parse(line: int, content: str, bits: dict[str, int]) -> _Ballot:
    """`bits` gains the candidates that no line declares."""
    fault = InputError(
        f"Line {line}: {quoted(content)} is not ABIF. Write a candidate as '=A:[Alder]', "
        "and a ballot as '3:A/1=B/1>C/0'."
    )
    if not (parts := _BALLOT.fullmatch(content)):
        raise fault
    ballot = _Ballot(line, read_weight(parts[1], f"Line {line}"))
    rest, at, joint, seen = parts[2], 0, ">", 0
    while at < len(rest) and rest[at] != "#":
        if not (entry := _ENTRY.match(rest, at)):
            raise fault
        check_shape(0, len(bits))
        bit = bits.setdefault(_bare(entry[1]), 1 << len(bits))
        if bit & seen:
            raise InputError(f"Line {line} names {quoted(_bare(entry[1]))} twice. Keep one.")
        if joint == ">":
            ballot.levels.append(0)
        ballot.levels[-1] |= bit
        if entry[2]:
            if (rating := number(entry[2])) is None:
                raise fault
            ballot.ratings[bit] = rating
        at, joint, seen = entry.end(), entry[3], seen | bit
    return ballot


def _approvals(ballots: list[_Ballot], everybody: int, options: Options, account: Account) -> list[int]:
    if options.top is not None:
        account.details.append(f"approving the first {counted(options.top, 'place')}")
        return [sum(_places(ballot)[: options.top]) for ballot in ballots]
    if any(ballot.ratings for ballot in ballots):
        return _by_rating(ballots, options.min_points, account)
    options.allow("ABIF ballots with no ratings", "all_tied")
    # Without a tie anywhere, 'A>B' is a ranking of two candidates.
    has_ties = any(level.bit_count() > 1 for ballot in ballots for level in ballot.levels)
    has_second_levels = any(len(ballot.levels) > 1 for ballot in ballots)
    masks = []
    for ballot in ballots:
        is_complete = sum(ballot.levels) == everybody
        if len(ballot.levels) > (2 if has_ties and is_complete else 1):
            raise InputError(
                f"This ABIF file holds rankings, not approvals (see line {ballot.line}). "
                "To approve each voter's first K places, add --top K."
            )
        ties_all = ballot.levels == [everybody] and has_second_levels
        if ties_all and not options.all_tied:
            raise InputError(
                f"Line {ballot.line} ties every candidate, which may approve all or none of them. "
                "Add --all-tied all or --all-tied none."
            )
        masks.append(0 if ties_all and options.all_tied == "none" else sum(ballot.levels[:1]))
    account.details.append("approving the first group")
    return masks


def _places(ballot: _Ballot) -> list[int]:
    """Where every candidate listed has a rating, the ratings give the order: commas between them do not."""
    if sum(ballot.ratings) != sum(ballot.levels):
        return ballot.levels
    best_first = sorted(set(ballot.ratings.values()), reverse=True)
    return [sum(bit for bit, rating in ballot.ratings.items() if rating == level) for level in best_first]


def _by_rating(ballots: list[_Ballot], least: Fraction | None, account: Account) -> list[int]:
    for ballot in ballots:
        if sum(ballot.ratings) != sum(ballot.levels):
            raise InputError(
                f"Line {ballot.line} lists a candidate without a rating, though others have one. Add it. "
                "To go by the order instead, add --top K."
            )
        if least is None and not set(ballot.ratings.values()) <= {0, 1}:
            raise InputError(
                f"This ABIF file holds points, not approvals (see line {ballot.line}). "
                "To approve each candidate given at least P points, add --min-points P."
            )
    account.details.append("approving a rating of 1" if least is None else f"approving from {least} points")
    threshold = 1 if least is None else least
    return [sum(bit for bit, rating in ballot.ratings.items() if rating >= threshold) for ballot in ballots]
