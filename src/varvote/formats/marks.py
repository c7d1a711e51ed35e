"""What the cells of a matrix mean: approval, none, or something that only the file's owner can settle."""

import shlex
from collections.abc import Mapping, Sequence, Set
from functools import lru_cache

from varvote.core.errors import InputError, unknown
from varvote.core.text import counted
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.words import fold, listed, number, quoted


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split("|"))


_TICKS = _words("✓|✔|☑|✅|√|👍")
_CROSSES = _words("x|×|✗|✘|✖|☒|❌")
YES = _TICKS | _words(
    "1|+|*|x|×|☒|y|yes|t|true|ok|on|checked|selected|approve|approved|agree|quoted|"
    "oui|vrai|ja|j|wahr|si|sí|sì|sim|verdadero|vero|waar|tak|ano|evet|kyllä|igen|да|是|はい"
)
ABSENT = _words("|na|n/a|#n/a|nan|<na>|null")
"""What programs write for no answer. 'None' is not among them, since people choose it."""
NO = ABSENT | _words(
    "0|-1|-99|-|–|—|.|☐|✗|✘|✖|❌|👎|n|no|f|false|off|unchecked|not selected|not quoted|not approved|"
    "disapprove|disapproved|disagree|none|unknown|abstain|pass|inconnu|unbekannt|nicht gewählt|"
    "non|faux|nein|falsch|nee|nej|nei|não|falso|onwaar|nie|ne|hayır|ei|nem|нет|否|いいえ"
)
MAYBE = _words(
    "(ok)|(yes)|(x)|(✓)|?|❔|❓|maybe|perhaps|ifneedbe|if need be|if-need-be|if needed|under reserve|"
    "uncertain|si nécessaire|peut-être|vielleicht|wenn nötig|falls nötig|unter vorbehalt"
)
_MARKS = YES | NO | MAYBE
YES_IN_WORDS = YES - {"1"}


@lru_cache(maxsize=4096)
def spelling(cell: str) -> str:
    """One spelling for 'Yes' and 'YES', and for '1' and '1.0'."""
    text = fold(cell).replace("\ufe0f", "")
    text = text.rstrip(".!") or text
    value = number(text.removeprefix("'"))
    return str(value) if value is not None and value.denominator == 1 else text


def is_mark(cell: str) -> bool:
    return spelling(cell) in _MARKS


def named_values(options: Options) -> set[str]:
    return {spelling(part) for wanted in options.approve for part in (wanted, *wanted.split(","))}


def approving_cells(places: Mapping[str, str], options: Options, account: Account) -> set[str]:
    """The cells that approve, out of all distinct cells, each given with the place where it first stands."""
    if options.by_number:
        return _by_number(places, options, account)
    found = {spelling(cell): cell for cell in places}
    yes = _named(found, options) if options.approve else _usual(found, places, options)
    if options.maybe == "yes":
        yes |= MAYBE
    approving = [found[word] for word in found if word in yes]
    others = [found[word] for word in found if word and word not in yes]
    if not approving:
        account.notices.append("No cell approves anyone. --approve names the value that does.")
    else:
        account.details.append(
            f"approving {listed(approving)}" + (f", not {listed(others)}" if others else "")
        )
    return {cell for cell in places if spelling(cell) in yes}


def _named(found: Mapping[str, str], options: Options) -> set[str]:
    yes = set()
    for wanted in options.approve:
        for part in [wanted] if spelling(wanted) in found else wanted.split(","):
            if spelling(part) not in found:
                raise unknown("cell value", part, filter(None, found.values()))
            yes.add(spelling(part))
    return yes


def _usual(found: Mapping[str, str], places: Mapping[str, str], options: Options) -> set[str]:
    yes = [word for word in found if word in YES]
    # A maybe is settled first, since --approve would otherwise settle it unasked.
    if options.maybe is None and (maybes := [found[word] for word in found if word in MAYBE]):
        raise InputError(
            f"{places[maybes[0]]} holds {quoted(maybes[0])}, a maybe. "
            "Add --maybe yes to count it as approval, or --maybe no."
        )
    crosses = [word for word in found if word in _CROSSES]
    if crosses and (not yes or (set(crosses) <= YES and not _TICKS.isdisjoint(yes))):
        cell = found[crosses[0]]
        raise InputError(
            f"{places[cell]} holds {quoted(cell)}, which may mean yes or no here. "
            "Name each approving value with --approve."
        )
    odd = [found[word] for word in found if word not in _MARKS]
    if odd and number(odd[0]) is not None and YES_IN_WORDS.isdisjoint(yes):
        raise InputError(
            f"{places[odd[0]]} holds {quoted(odd[0])}, so these may be points or rankings, not approvals. "
            "Add --min-points P to approve from P points, or --top K to approve ranks 1 to K. "
            "If the numbers are codes, name each approving one with --approve."
        )
    if odd and yes:
        raise InputError(
            f"{places[odd[0]]} holds {quoted(odd[0])}, which is neither a yes nor a no. Correct it, or add "
            f"{approve_flags([found[word] for word in yes])}, so that nothing else approves."
        )
    if odd:
        raise InputError(
            f"{places[odd[0]]} holds {quoted(odd[0])}, which is neither a yes nor a no. "
            f"Name each approving value with --approve. The values are {listed(found.values(), 12)}."
        )
    return set(yes)


def approve_flags(cells: list[str]) -> str:
    return " ".join(f"--approve {shlex.quote(cell)}" for cell in cells)


def _by_number(places: Mapping[str, str], options: Options, account: Account) -> set[str]:
    approving = set()
    for cell, place in places.items():
        value = number(cell)
        if value is None:
            if spelling(cell) not in NO:
                raise InputError(f"{place} holds {quoted(cell)}, not a number. Correct it.")
        elif (1 <= value <= options.top) if options.top else (value >= (options.min_points or 0)):
            approving.add(cell)
    if options.top:
        account.details.append(f"approving the first {counted(options.top, 'place')}")
    else:
        account.details.append(f"approving from {options.min_points} points")
    return approving


def ballot_masks(columns: Sequence[tuple[Sequence[str], Set[str]]]) -> list[int]:
    """Each row's ballot as a bit mask, from each candidate's cells and those of them that approve."""
    m, n = len(columns), len(columns[0][0])
    # Lay the marks out as binary digits, a row to a ballot, and let int() read each row.
    digits = bytearray(m * n)
    to_digit = bytes.maketrans(b"\0\1", b"01")
    for place, (cells, approving) in enumerate(columns):
        digits[m - 1 - place :: m] = bytes(map(approving.__contains__, cells)).translate(to_digit)
    return [int(digits[start : start + m], 2) for start in range(0, m * n, m)]
