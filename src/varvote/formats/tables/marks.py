"""What the cells of a matrix mean: approval, none, or something that only the file's owner can settle."""

from collections.abc import Mapping
from functools import lru_cache

from varvote.core.errors import InputError, unknown
from varvote.core.text import counted
from varvote.formats.options import Options
from varvote.formats.reading import Account
from varvote.formats.words import fold, listed, number, quoted


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split("|"))


_TICKS = _words("✓|✔|☑|✅|√|👍")
_CROSSES = _words("x|×|✗|✘|☒|❌")
YES = _TICKS | _words(
    "1|+|*|x|×|☒|y|yes|t|true|ok|on|checked|selected|approve|approved|agree|"
    "oui|vrai|ja|j|wahr|si|sí|sì|sim|verdadero|vero|waar|tak|да"
)
_MISSING = _words("na|n/a|#n/a|nan|<na>|null|none|unknown|inconnu|abstain|pass")
NO = _MISSING | _words(
    "|0|-1|-|–|—|.|☐|✗|✘|❌|👎|n|no|f|false|off|unchecked|not selected|not approved|disapprove|disapproved|"
    "disagree|non|faux|nein|falsch|nee|não|falso|onwaar|nie|нет"
)
MAYBE = _words(
    "(ok)|(yes)|(x)|(✓)|?|maybe|perhaps|ifneedbe|if need be|if-need-be|if needed|under reserve|"
    "si nécessaire|peut-être|vielleicht|wenn nötig|unter vorbehalt"
)
MARKS = YES | NO | MAYBE


@lru_cache(maxsize=4096)
def spelling(cell: str) -> str:
    """One spelling for 'Yes' and 'YES', and for '1' and '1.0'."""
    text = fold(cell).replace("\ufe0f", "")
    text = text.rstrip(".!") or text
    value = number(text.removeprefix("'"))
    return str(value) if value is not None and value.denominator == 1 else text


def is_mark(cell: str) -> bool:
    return spelling(cell) in MARKS


def approving_cells(cells: Mapping[str, str], options: Options, account: Account) -> set[str]:
    """The cells that approve, out of all distinct cells, each given with the place where it first stands."""
    if options.top is not None or options.min_points is not None:
        return _by_number(cells, options, account)
    found = {spelling(cell): cell for cell in cells}
    yes = _named(found, options) if options.approve else _usual(found, cells, options)
    if options.maybe == "yes":
        yes |= MAYBE
    approving = [found[word] for word in found if word in yes]
    others = [found[word] for word in found if word and word not in yes]
    if approving:
        account.details.append(
            f"approving {listed(approving)}" + (f", not {listed(others)}" if others else "")
        )
    else:
        account.notices.append("No cell approves anyone. --approve names the value that does.")
    return {cell for cell in cells if spelling(cell) in yes}


def named_values(options: Options) -> set[str]:
    return {spelling(part) for wanted in options.approve for part in (wanted, *wanted.split(","))}


def _named(found: Mapping[str, str], options: Options) -> set[str]:
    yes = set()
    for wanted in options.approve:
        for part in [wanted] if spelling(wanted) in found else wanted.split(","):
            if spelling(part) not in found:
                raise unknown("cell value", part, filter(None, found.values()))
            yes.add(spelling(part))
    return yes


def _usual(found: Mapping[str, str], places: Mapping[str, str], options: Options) -> set[str]:
    for word, cell in found.items():
        if word not in MARKS and number(word) is not None:
            raise InputError(
                f"{places[cell]} holds {quoted(cell)}, so these may be points or rankings, not approvals. "
                "Add --min-points P to approve from P points, or --top K to approve ranks 1 to K. "
                "If it is no ballot, use --ignore-column or --ignore-row."
            )
        if word not in MARKS:
            raise InputError(
                f"{places[cell]} holds {quoted(cell)}, which is neither a yes nor a no. Correct it, or name "
                "each approving value with --approve. If it is no ballot, "
                "use --ignore-column or --ignore-row."
            )
        if word in MAYBE and options.maybe is None:
            raise InputError(
                f"{places[cell]} holds {quoted(cell)}, a maybe. "
                "Add --maybe yes to count it as approval, or --maybe no."
            )
    yes = YES & found.keys()
    crosses = _CROSSES & found.keys()
    if (crosses & yes and _TICKS & yes) or (crosses and not yes):
        cell = found[min(crosses)]
        raise InputError(
            f"{places[cell]} holds {quoted(cell)}, which may mean yes or no here. "
            "Name each approving value with --approve."
        )
    return set(yes)


def _by_number(cells: Mapping[str, str], options: Options, account: Account) -> set[str]:
    approving = set()
    for cell, place in cells.items():
        value = number(cell)
        if value is None:
            if spelling(cell) not in NO:
                raise InputError(
                    f"{place} holds {quoted(cell)}, not a number. Correct it, or use --ignore-column."
                )
        elif 1 <= value <= options.top if options.top else value >= (options.min_points or 0):
            approving.add(cell)
    account.details.append(
        f"approving the first {counted(options.top, 'place')}"
        if options.top
        else f"approving from {options.min_points} points"
    )
    return approving
