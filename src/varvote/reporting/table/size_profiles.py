"""The size profiles of the comparison report, as text, as Markdown and as small pictures."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from varvote.core.text import markdown_text, printable
from varvote.reporting.markdown_table import markdown_table

Profile = Mapping[str, Any]

_WIDTH = 80
_BARS = "▁▂▃▄▅▆▇█"
# The picture's edges, in its own pixels.
_TOP, _BOTTOM = 22, 88
_P_PANEL, _VOTERS_PANEL = (22, 172), (206, 306)
_DASHED = ' stroke-dasharray="4 3"'


def _measured(profiles: Mapping[str, Profile]) -> list[Profile]:
    return [profile for profile in profiles.values() if profile["status"] == "measured"]


def profiles_method(profiles: Mapping[str, Profile]) -> str:
    """How the sizes were measured, in two sentences or three. Empty if none was."""
    measured = _measured(profiles)
    if not measured:
        return ""
    first = measured[0]
    samples = sorted({profile["samples"] for profile in measured})
    drawn = f"{samples[0]:,}" if len(samples) == 1 else f"{samples[0]:,} to {samples[-1]:,}"
    method = (
        f"Mean size of the {first['measure']} winning committee of {first['candidates']} candidates, when "
        f"each voter approves each with probability p, from {drawn} random elections a point. Typical is the "
        f"mean ± the standard deviation at {first['typical']['voters']} voters and "
        f"p = {first['typical']['p']:g}."
    )
    return method if len(samples) == 1 else f"{method} Slower rules get fewer elections, so rougher curves."


def _method_with_bars(profiles: Mapping[str, Profile]) -> str:
    first = _measured(profiles)[0]
    chances, voters = first["by_p"][0]["p"], first["by_voters"]["voters"]
    return (
        f"{profiles_method(profiles)} Bars run from nobody (▁) to everyone (█), for p from {chances[0]:g} to "
        f"{chances[-1]:g} and for {', '.join(map(str, voters))} voters."
    )


def _headers(profile: Profile) -> list[str]:
    return ["typical", *(f"by p, n={curve['voters']}" for curve in profile["by_p"]), "by n"]


def _cells(profile: Profile) -> list[str]:
    def bars(curve: Profile) -> str:
        return "".join(
            _BARS[round(mean / profile["candidates"] * (len(_BARS) - 1))] for mean in curve["mean"]
        )

    typical = f"{profile['typical']['mean']:.1f} ± {profile['typical']['std']:.1f}"
    return [typical, *map(bars, profile["by_p"]), bars(profile["by_voters"])]


def _wrapped(sentence: str) -> str:
    """Indented, and never broken inside "p = 0.5"."""
    glued = sentence.replace("p = ", "p\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    filled = textwrap.fill(glued, _WIDTH, initial_indent="  ", subsequent_indent="    ")
    return filled.replace("\N{NO-BREAK SPACE}", " ")


def profiles_text(profiles: Mapping[str, Profile]) -> str:
    """At most 80 columns wide."""

    def line(name: str, cells: Sequence[str]) -> str:
        rest = "".join(f"{cell:<13}" for cell in cells).rstrip()
        if len(name) > 32:
            return f"{textwrap.fill(name, _WIDTH)}\n{'':34}{rest}".rstrip()
        return f"{name:<34}{rest}".rstrip()

    lines = []
    if measured := _measured(profiles):
        lines += [textwrap.fill(_method_with_bars(profiles), _WIDTH), "", line("rule", _headers(measured[0]))]
    for spec, profile in profiles.items():
        known = profile["status"] == "measured"
        lines.append(line(printable(spec), _cells(profile) if known else []))
        words = printable(profile["description"])
        # A description's sentences end in brackets. An error's text is left whole.
        sentences = words.replace("). ", ").\n").split("\n") if known else [words]
        for sentence in sentences:
            lines.append(_wrapped(sentence))
    return "\n".join(lines)


def profiles_markdown(profiles: Mapping[str, Profile]) -> str:
    """A paragraph on the method and a table, with no heading."""
    measured = _measured(profiles)
    columns = [*_headers(measured[0]), "samples"] if measured else []
    rows = []
    for spec, profile in profiles.items():
        known = profile["status"] == "measured"
        cells = [*_cells(profile), f"{profile['samples']:,}"] if known else ["–"] * len(columns)
        rows.append([markdown_text(spec), *cells, markdown_text(profile["description"])])
    table = "\n".join(markdown_table(["rule", *columns, "behaviour"], rows))
    return f"{_method_with_bars(profiles)}\n\n{table}" if measured else table


def profile_svg(spec: str, profile: Profile) -> str:
    """An inline picture in the page's own text colour, with the description as its text alternative."""
    words = escape(printable(f"Committee size under {spec}. {profile['description']}"))
    known = profile["status"] == "measured"
    height = 116 if known else 24
    body = _panels(profile) if known else _label(_P_PANEL[0], 16, "size not measured", "start")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="size-profile" role="img" aria-label="{words}" '
        f'viewBox="0 0 320 {height}" width="320" height="{height}" font-family="sans-serif" font-size="10" '
        f'fill="currentColor"><title>{words}</title>{body}</svg>'
    )


def _label(x: float, y: float, text: object, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(str(text))}</text>'


def _stroke(path: str, style: str) -> str:
    return f'<path d="{path}" fill="none" stroke="currentColor" {style}/>'


def _panels(profile: Profile) -> str:
    """The size against p, on the left, and against the voters on a logarithmic scale, on the right."""
    m, by_voters = profile["candidates"], profile["by_voters"]

    def across(panel: tuple[int, int], share: float) -> float:
        return panel[0] + share * (panel[1] - panel[0])

    def curve(places: Sequence[float], means: Sequence[float], style: str) -> str:
        points = (
            f"{x:.0f} {_BOTTOM - mean / m * (_BOTTOM - _TOP):.1f}"
            for x, mean in zip(places, means, strict=True)
        )
        return _stroke("M" + "L".join(points), f'stroke-width="1.6" stroke-linejoin="round"{style}')

    parts = []
    for (left, right), title in ((_P_PANEL, "approval probability p"), (_VOTERS_PANEL, "voters")):
        parts.append(_stroke(f"M{left} {_TOP}V{_BOTTOM}H{right}V{_TOP}Z", 'opacity=".3"'))
        parts += [_label(left - 4, _TOP + 4, m, "end"), _label(left - 4, _BOTTOM + 3, 0, "end")]
        parts.append(_label((left + right) / 2, _BOTTOM + 24, title))
    parts += [_label(across(_P_PANEL, p), _BOTTOM + 12, p) for p in (0.1, 0.5, 0.9)]
    for at, (by_p, style) in enumerate(zip(profile["by_p"], (_DASHED, ""), strict=True)):
        parts.append(curve([across(_P_PANEL, p) for p in by_p["p"]], by_p["mean"], style))
        left = _P_PANEL[0] + 76 * at
        parts.append(_stroke(f"M{left} 11h18", f'stroke-width="1.6"{style}'))
        parts.append(_label(left + 22, 14, f"{by_p['voters']} voters", "start"))
    voters = by_voters["voters"]
    places = [across(_VOTERS_PANEL, math.log(n / voters[0], voters[-1] / voters[0])) for n in voters]
    parts += [_label(x, _BOTTOM + 12, n) for x, n in zip(places, voters, strict=True)]
    parts.append(curve(places, by_voters["mean"], ""))
    parts.append(_label(across(_VOTERS_PANEL, 0.5), 14, f"p = {by_voters['p']:g}"))
    return "".join(parts)
