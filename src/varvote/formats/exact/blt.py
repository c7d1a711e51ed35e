"""BLT, the ranked ballots of OpenSTV, OpaVote and other programs for the single transferable vote.

The file gives the numbers of candidates and seats, any withdrawn candidates as negative numbers, the ballots
(`2 1=3 4 0` is a count, the places, and a closing 0), a lone 0, the candidates' names and a title.
"""

import re
from collections.abc import Iterator

from varvote.core.errors import InputError
from varvote.core.text import counted
from varvote.formats.decoding import lines_of
from varvote.formats.limits import check_shape
from varvote.formats.options import Options
from varvote.formats.reading import Account, Reading, Weight, read_weight
from varvote.formats.words import listed, quoted, tidy

_Lines = Iterator[tuple[int, str]]


def looks_like_blt(head: str) -> bool:
    """A matrix of numbers starts alike, but its first row is no shorter than the others."""
    start = r"(#.*\n|\s)*[1-9]\d* +\d+ *(#.*)?\n\s*(-\d.*\n\s*)?(\(.*\) *)?[\d.]+( +[\d=-]+)* +0 *(#.*)?\n"
    has_longer_ballot = re.search(r"(?m)^ *\S+( +[\d=-]+)+ +0 *$", head)
    return bool(re.match(start, head[:2000]) and has_longer_ballot)


def read_blt(text: str, options: Options, account: Account) -> Reading:
    options.allow("a BLT file", "top")
    lines = (pair for pair in enumerate(map(str.strip, lines_of(text)), 1) if pair[1][:1] not in ("", "#"))
    line, content = next(lines, (1, ""))
    if not (sizes := re.fullmatch(r"(\d{1,9})\s+\d+\s*(#.*)?", content)):
        raise InputError(
            f"Line {line}: a BLT file starts with its numbers of candidates and seats, as in '4 2'."
        )
    m = int(sizes[1])
    check_shape(text.count("\n"), m)
    withdrawn, ballots, weights = _read_ballots(lines, m)
    names = _read_names(lines, m)
    standing = [candidate for candidate in range(1, m + 1) if candidate not in withdrawn]
    if withdrawn:
        gone = listed(names[candidate - 1] for candidate in sorted(withdrawn))
        account.notices.append(f"Left out as withdrawn: {gone}. Later places move up.")
    if options.top is None and any(len(places) > 1 for places in ballots):
        raise InputError(
            "This is a BLT file, which holds rankings, not approvals. "
            "To approve each voter's first K places, add --top K."
        )
    account.details.append(f"approving the first {counted(options.top or 1, 'place')}")
    bits = {candidate: 1 << at for at, candidate in enumerate(standing)}
    masks = []
    for places in ballots:
        kept = [place - withdrawn for place in places if place - withdrawn]
        masks.append(sum(bits[candidate] for candidate in set().union(*kept[: options.top])))
    labels = [names[candidate - 1] for candidate in standing]
    return account.finish("blt", labels, masks, weights, list(map(str, standing)))


def _read_ballots(lines: _Lines, m: int) -> tuple[set[int], list[list[set[int]]], list[Weight]]:
    """The withdrawn candidates, each ballot's places, and the ballots' counts."""
    withdrawn: set[int] = set()
    ballots: list[list[set[int]]] = []
    weights: list[Weight] = []
    for line, content in lines:
        words = re.sub(r"^\(.*?\)|#.*", "", content).split()  # less the ballot's id and any comment
        if words == ["0"]:
            return withdrawn, ballots, weights
        if words and not ballots and all(word.startswith("-") for word in words):
            withdrawn.update(_candidate(word[1:], m, line) for word in words)
            continue
        if len(words) < 2 or words[-1] != "0":
            raise InputError(
                f"Line {line}: {quoted(content)} is not a BLT ballot, such as '2 1 3 0'. Correct it."
            )
        weights.append(read_weight(words[0], f"Line {line}"))
        places = [word.split("=") for word in words[1:-1] if word not in ("-", "0")]  # less skipped places
        ballots.append([{_candidate(word, m, line) for word in place} for place in places])
    raise InputError("This BLT file has no line with a lone 0 after its ballots. Check that it is complete.")


def _candidate(word: str, m: int, line: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= m:
        raise InputError(f"Line {line}: {quoted(word)} is no candidate. Use a number from 1 to {m}.")
    return int(word)


def _read_names(lines: _Lines, m: int) -> list[str]:
    names = []
    for _, content in lines:
        if content.startswith('""') or not content.startswith('"'):
            names.append(content.replace('""', '"').strip('"'))  # some programs quote twice, or not at all
        elif re.fullmatch(r'("[^"]*"\s*)+(#.*)?', content):
            names += re.findall(r'"([^"]*)"', content.partition('" #')[0] + '"')
        else:
            names.append(content.replace('"', ""))  # as in "Ann Lee" Independent
    if len(names) < m:
        raise InputError(
            f"This BLT file has {m} candidates but {counted(len(names), 'name')}. Add the others."
        )
    return [tidy(name) or str(place) for place, name in enumerate(names[:m], 1)]
