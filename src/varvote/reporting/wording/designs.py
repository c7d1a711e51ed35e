"""The answer of `design` in plain words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from varvote.core.bits import indices
from varvote.core.election import default_name
from varvote.core.text import counted
from varvote.proofs.designing.argument import Exclusion, Steps, elections_in
from varvote.proofs.designing.tables import Key, key_of
from varvote.reporting.wording.cells import wrapped

if TYPE_CHECKING:
    from varvote.proofs.designing.api import Design

_SHOWN_LINES = 150
_DEEPEST_INDENT = 30


def _listed(words: Iterable[str], joint: str) -> str:
    *first, last = words
    return f"{', '.join(first)} {joint} {last}" if first else last


def _set(mask: int) -> str:
    return "{" + ",".join(map(default_name, indices(mask))) + "}"


def _either(committees: Iterable[int]) -> str:
    return _listed(map(_set, committees), "or")


def _exclusion_lines(step: Exclusion, names: Mapping[Key, str], indent: str) -> Iterator[str]:
    axioms = _listed(dict.fromkeys(ban.axiom.spec for ban in step.bans), "and")
    given = [
        f"{names[key]} elects {_either(options)}"
        if len(options) < 1 << key[0]
        else f"{names[key]} elects something"
        for key, options in step.given.items()
    ]
    since = f"Since {_listed(given, 'and')}, " if given else ""
    left = f"That leaves {_either(step.left)}." if step.left else "Nothing is left."
    claim = f"{since}{axioms} {'rules' if len({b.axiom.spec for b in step.bans}) == 1 else 'rule'} out"
    yield wrapped(
        f"{claim} {_listed(map(_set, step.excluded), 'and')} in {names[step.election]}. {left}",
        indent + "- ",
        indent + "  ",
    )
    ban = step.bans[0]
    lead = "In" if len(step.bans) == 1 else "For one, in"
    yield wrapped(f"({lead} {names[key_of(ban.start)]}: {ban.explanation})", indent + "    ")


def _step_lines(steps: Steps, names: Mapping[Key, str], indent: str) -> Iterator[str]:
    for step in steps:
        if isinstance(step, Exclusion):
            yield from _exclusion_lines(step, names, indent)
            continue
        for committee, branch in step.branches.items():
            yield f"{indent}- Suppose that {names[step.election]} elects {_set(committee)}."
            deeper = indent + "  " if len(indent) < _DEEPEST_INDENT else indent
            yield from _step_lines(branch, names, deeper)


def _argument_lines(steps: Steps) -> list[str]:
    names = {key: f"E{place}" for place, key in enumerate(elections_in(steps), 1)}
    lines = [
        "",
        "These elections show it, and none can be left out:" if len(names) > 1 else "One election shows it:",
    ]
    for (m, ballots), name in names.items():
        text = f"{counted(m, 'candidate')}; ballots {' '.join(map(_set, ballots))}"
        lines.append(wrapped(text, f"  {name:<4}", " " * 6))
    if len({m for m, _ in names}) > 1:
        lines.append("  Each election letters its candidates from a.")
    shown = list(_step_lines(steps, names, ""))
    if len(shown) > _SHOWN_LINES:
        shown = [*shown[:_SHOWN_LINES], "… (cut off; --format json gives every step)"]
    return [*lines, "", *shown]


def design_text(design: Design) -> str:
    searched = wrapped(f"Searched: {design.scope}.")
    if design.possible is None:
        return "\n".join([wrapped(f"Unknown. {design.reason}"), searched])
    if design.possible:
        lines = [wrapped(f"Possible: a rule has {_listed(design.axioms, 'and')}."), searched]
        lines += ["Nothing follows for larger elections.", ""]
        lines.append(wrapped(f"Catalogue rules that fit: {'  '.join(design.fits) or 'none'}", "", "  "))
        for label, rules in ("Fit, but can tie", design.fits_with_ties), ("Not checked", design.unchecked):
            if rules:
                lines.append(wrapped(f"{label}: {'  '.join(rules)}", "", "  "))
        return "\n".join(lines)
    lines = [wrapped(f"Impossible: no rule of this class has {_listed(design.conflict, 'and')}."), searched]
    lines.append(
        wrapped("That stays so at larger sizes. Rules that can tie or are not anonymous were not searched.")
    )
    if design.minimal and len(design.conflict) > 1:
        lines.append(
            wrapped("The conflict is minimal: drop any one, and the rest are possible at this size.")
        )
    if design.reason:
        lines.append(wrapped(design.reason))
    return "\n".join(lines + (_argument_lines(design._argument) if design._argument else []))
