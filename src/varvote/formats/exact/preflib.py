"""PrefLib files: categories (.cat), orders (.toc, .soi, …), and the layout from before 2022."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import islice

from varvote.core.errors import InputError, unknown
from varvote.core.text import counted
from varvote.formats.decoding import lines_of
from varvote.formats.limits import check_shape
from varvote.formats.marks import MAYBE, NO
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, Weight, bit_table, read_weight
from varvote.formats.words import fold, lines_named, listed, quoted, tidy

_GROUP = r"(?:\{(?:\d++(?:,\d++)*+)?\}|\d++)"
_BALLOT = re.compile(rf"(?:{_GROUP}(?:,{_GROUP})*+)?", re.ASCII)
_GROUPS = re.compile(r"\{[^}]*\}|\d+")
_SPLIT_NUMBER = re.compile(r"\d\s+\d")
_NAMED = re.compile(r"(alternative|category) name (\d{1,18})", re.ASCII)
_LEGACY_TOTALS = re.compile(r"(\d+) *, *(\d+) *, *(\d+)")

_Lines = Iterator[tuple[int, str]]


@dataclass
class _Header:
    """What the lines above the ballots say. Candidates and categories are keyed by their numbers."""

    facts: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    categories: dict[str, str] = field(default_factory=dict)
    last_legacy_line: int = 0

    def whole(self, fact: str) -> int:
        text = self.facts.get(fact, "")
        return int(text[:18]) if text.isdecimal() else 0

    def name(self, kind: str, key: str, name: str, line: int) -> None:
        known = self.names if kind == "alternative" else self.categories
        key = key.lstrip("0") or "0"
        if key in known:
            raise InputError(f"Line {line}: {kind} {key} is named twice. Give each its own number.")
        known[key] = tidy(name) or key


def looks_like_preflib(head: str) -> bool:
    modern = r"(?im)^\s{0,9}#\s*(alternative name \d+|number alternatives|data type)\s*:"
    if re.search(modern, head):
        return True
    if not (legacy := re.match(r"\s*(\d{1,6})\s*\n\s*[01],", head)):
        return False
    rows = [row for _, row in _filled_lines(head)][1:]
    names, totals = rows[: int(legacy[1])], rows[int(legacy[1]) :][:1]
    keys = [row.partition(",")[0].strip() for row in names]
    is_numbered = keys in [[str(first + at) for at in range(len(keys))] for first in (0, 1)]
    return is_numbered and (any(map(_LEGACY_TOTALS.fullmatch, totals)) or "{" in head)


def read_preflib(text: str, suffix: str, options: Options, account: Account) -> Reading:
    options.allow("a PrefLib file", "approve", "maybe", "top", "all_tied")
    header = _read_header(text, account)
    kind = header.facts.get("data type", "cat" if header.categories else suffix.lstrip(".")).lower()
    if kind in ("wmd", "tog", "mjg", "wmg", "pwg"):
        raise InputError(f"This PrefLib file holds a graph ({kind}), not ballots. Use a .cat file.")
    _name_the_unnamed(header, text)
    check_shape(text.count("\n") - len(header.names), len(header.names))
    categorical = kind == "cat" or bool(header.categories or header.whole("number categories"))
    approving = _approving(header, categorical, options, account)
    must_be_two_levels = not categorical and not options.approve and options.top is None
    expected = max(header.whole("number categories"), len(header.categories))
    bits = bit_table(header.names)
    everybody = (1 << len(bits)) - 1
    has_ties = "{" in text
    masks: list[int] = []
    weights: list[Weight] = []
    short, repeats, all_tied = [], [], []
    for line, count, ballot in _ballot_lines(text, header):
        groups = _GROUPS.findall(ballot)
        mask, seen, has_repeat = _read_groups(groups, bits, approving, line)
        if has_repeat:
            repeats.append(line)
        if expected and len(groups) > expected:
            raise InputError(
                f"Line {line} has {len(groups)} categories, but the header has {expected}. "
                "Put the members of one category in braces, as in {1,2},{3,4}."
            )
        if len(groups) < expected:
            short.append(line)
        # An order is an approval ballot if it only parts the approved from all the rest.
        two_levels = len(groups) < 2 or (len(groups) == 2 and seen == everybody and has_ties)
        if must_be_two_levels and not two_levels:
            raise InputError(
                f"This file holds rankings, not approvals (see line {line}). "
                "To approve each voter's first K places, add --top K."
            )
        if not categorical and len(groups) == 1 and seen == everybody and len(bits) > 1:
            all_tied.append(line)
            mask = 0 if options.all_tied == "none" else mask
        masks.append(mask)
        weights.append(count)
    if all_tied and not options.all_tied and "{}" not in text:
        raise InputError(
            f"Line {all_tied[0]} ties every candidate, which may approve all or none of them. "
            "Add --all-tied all or --all-tied none, or use the election's .cat file."
        )
    if short:
        account.notices.append(
            f"Fewer than {expected} categories on {lines_named(short)}; the rest are empty."
        )
    if repeats:
        account.notices.append(f"A candidate listed twice on {lines_named(repeats)} counts once.")
    _compare_header(header, text, weights, account)
    return account.finish("preflib", list(header.names.values()), masks, weights, list(header.names))


def _filled_lines(text: str) -> _Lines:
    return ((line, row) for line, row in enumerate(map(str.strip, lines_of(text)), 1) if row)


def _read_header(text: str, account: Account) -> _Header:
    header = _Header()
    rows = _filled_lines(text)
    for line, row in rows:
        if row.startswith("#"):
            key, _, value = row.lstrip("#").partition(":")
            if named := _NAMED.fullmatch(fold(key)):
                header.name(named[1], named[2], value, line)
            else:
                header.facts[fold(key)] = value.strip()
            continue
        if row.isdecimal() and not header.names:
            header.facts["number alternatives"] = row
            _read_legacy_header(header, rows, line)
            account.details.append("legacy layout")
        break
    return header


def _read_legacy_header(header: _Header, rows: _Lines, line: int) -> None:
    for line, row in rows:
        if totals := _LEGACY_TOTALS.fullmatch(row):
            header.facts.update({"number voters": totals[2], "number unique orders": totals[3]})
            header.last_legacy_line = line
            return
        key, comma, name = row.partition(",")
        if not comma or not key.strip().isdecimal() or name.lstrip().startswith("{"):
            break
        header.name("alternative", key.strip(), name, line)
    raise InputError(
        f"Line {line}: expected a candidate such as '1,Ann', or the totals such as '365,365,216' "
        "that follow the candidates in a legacy PrefLib file. Correct it."
    )


def _name_the_unnamed(header: _Header, text: str) -> None:
    """Candidates whom the header counts, or the ballots use, but nobody names get their ids as names."""
    declared = header.whole("number alternatives")
    check_shape(0, declared)
    if header.names and len(header.names) >= declared:
        return
    used = {
        key.lstrip("0") or "0"
        for _, _, ballot in _ballot_lines(text, header)
        for key in re.findall(r"\d+", ballot)
    }
    first = 0 if "0" in used or "0" in header.names else 1
    numbered = list(map(str, range(first, first + declared)))
    if header.names:
        unnamed = [key for key in numbered if key in used and key not in header.names]
    else:
        unnamed = numbered or sorted(used, key=lambda key: (len(key), key))
    if unnamed:
        keys = sorted([*header.names, *unnamed], key=lambda key: (len(key), key))
        header.names = {key: header.names.get(key, key) for key in keys}


def _ballot_lines(text: str, header: _Header) -> Iterator[tuple[int, Weight, str]]:
    mark = "," if header.last_legacy_line else ":"
    for line, row in _filled_lines(text):
        if line <= header.last_legacy_line or row[0] == "#":
            continue
        count, found, spaced = row.partition(mark)
        pieces = spaced.split()
        ballot = "".join(pieces).removesuffix(",")
        if not found or not _BALLOT.fullmatch(ballot) or (len(pieces) > 1 and _SPLIT_NUMBER.search(spaced)):
            raise InputError(
                f"Line {line}: {quoted(row)} is not a PrefLib ballot. "
                f"Write a count and groups of ids, as in '3{mark} {{1,2}},{{3,4}}'."
            )
        yield line, 1 if count == "1" else read_weight(count, f"Line {line}"), ballot


def _read_groups(
    groups: list[str], bits: dict[str, int], approving: Container[int], line: int
) -> tuple[int, int, bool]:
    """The masks of the approved and of all listed candidates, and whether a group lists one twice."""
    approved = seen = 0
    has_repeat = False
    for place, group in enumerate(groups):
        if group == "{}":
            continue
        ids = group.strip("{}").split(",")
        # A sum is quickest. It has a bit for each id unless one is repeated, unknown or padded with zeros.
        try:
            members = sum(map(bits.__getitem__, ids))
        except KeyError:
            members = 0
        if members.bit_count() != len(ids):
            members = _careful_group(ids, bits, line)
            has_repeat = has_repeat or members.bit_count() != len(ids)
        if members & seen:
            twice = list(bits)[(members & seen).bit_length() - 1]
            raise InputError(f"Line {line}: candidate {twice} stands in two groups. Keep it in one.")
        seen |= members
        if place in approving:
            approved |= members
    return approved, seen, has_repeat


def _careful_group(ids: list[str], bits: dict[str, int], line: int) -> int:
    members = 0
    for key in ids:
        bit = bits.get(key.lstrip("0") or "0")
        if bit is None:
            raise InputError(
                f"Line {line}: candidate {quoted(key)} is not in the header. Correct the id, "
                "or name it there."
            )
        members |= bit
    return members


def _approving(header: _Header, categorical: bool, options: Options, account: Account) -> set[int] | range:
    """The places, from 0, of the groups that approve."""
    if options.top is not None:
        account.details.append(f"approving the first {counted(options.top, 'place')}")
        return range(options.top)
    size = header.whole("number categories") or len(header.categories) or len(header.names) + 1
    check_shape(0, size - 1)
    categories = header.categories or {str(key): str(key) for key in range(1, size + 1)}
    keys = sorted(categories, key=int)
    names = [categories[key] for key in keys]
    folded = list(map(fold, names))
    places = set() if options.approve else {0}
    for wanted in options.approve:
        for part in [wanted] if fold(wanted) in folded else wanted.split(","):
            if fold(part) not in folded and fold(part) not in keys:
                allowed = ", ".join(f"{key} ({categories[key]})" for key in islice(keys, 12))
                raise unknown("category", part, names, f"--approve takes a name or number: {allowed}.")
            places.add((folded if fold(part) in folded else keys).index(fold(part)))
    if options.maybe == "yes":
        if not MAYBE.intersection(folded):
            raise InputError("No category is named Maybe. Choose the approving ones with --approve.")
        places.update(place for place, name in enumerate(folded) if name in MAYBE)
    if not options.approve and folded[0] in NO:
        account.notices.append(
            f"The first category, {quoted(names[0])}, approves. --approve chooses another."
        )
    chosen = listed(names[place] for place in sorted(places)) if header.categories or options.approve else ""
    detail = f"approving {chosen or 'the first group'}"
    if categorical and len(header.categories) > 2:
        detail += (
            f", not {listed(n for p, n in enumerate(names) if p not in places) or 'none'} (see --approve)"
        )
    account.details.append(detail)
    return places


def _compare_header(header: _Header, text: str, weights: list[Weight], account: Account) -> None:
    facts = header.facts
    account.compare("The header's number of voters", facts.get("number voters"), sum(weights), "voters")
    stated = facts.get("number alternatives")
    account.compare("The header's number of alternatives", stated, len(header.names), "candidates")
    stated = facts.get("number unique preferences") or facts.get("number unique orders")
    if stated and stated != str(len(weights)):
        # One ballot may stand on several lines.
        distinct = {
            tuple(",".join(sorted(group.strip("{}").split(","))) for group in _GROUPS.findall(ballot))
            for _, _, ballot in _ballot_lines(text, header)
        }
        account.compare("The header's number of unique ballots", stated, len(distinct), "distinct ballots")
