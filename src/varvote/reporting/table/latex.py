"""The table as LaTeX that compiles alone, or goes into a paper with \\input. It is plain ASCII."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any

from varvote.core.text import printable
from varvote.reporting.table import summary
from varvote.reporting.table.report import Report
from varvote.reporting.wording.scope import scope_sentences

_MOST_COLUMNS, _MOST_ROWS = 18, 32  # what a page of the article class takes
_LONG_NAME = 36

_OPENING = r"""% Written by varvote. Compile this file as it is, or put it in a paper:
%   \usepackage{amssymb,graphicx}  in the preamble, and  \input{report}  in the text.
% To change a mark, define its command (such as \varvoteholds) before the \input.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\varvoteend{}
\else
  \documentclass{article}
  \usepackage{amssymb,graphicx}
  \pagestyle{empty}
  \def\varvoteend{\end{document}}
  \begin{document}
\fi
\providecommand{\varvoteproved}{$\blacksquare$}
\providecommand{\varvoteholds}{$\checkmark$}
\providecommand{\varvoteviolated}{$\scriptstyle\times$}
\providecommand{\varvoteuntested}{--}
\providecommand{\varvoteerror}{\textbf{!}}
% #2 upright, in a column at least #1 wide.
\providecommand{\varvoteaxiom}[2]{\makebox[\ifdim\width>#1 \width\else#1\fi]{\rotatebox{90}{\strut#2\ }}}
% Shrinks #2 if it is wider than #1.
\providecommand{\varvotefit}[2]{\resizebox{\ifdim\width>#1 #1\else\width\fi}{!}{#2}}
% A character that the font lacks is shown by its code point.
\providecommand{\varvotecode}[1]{{\tiny[U+#1]}}
\providecommand{\varvotechar}[1]{\ifdefined\Umathcode
  \iffontchar\font\string"#1 \char\string"#1 \else\varvotecode{#1}\fi\else\varvotecode{#1}\fi}
"""
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_SPECIAL = {
    **{sign: "\\" + sign for sign in "%&#_{}"},
    # The typewriter font has these where ASCII has them, in every font encoding.
    **{sign: rf"\texttt{{\char{ord(sign)}}}" for sign in '\\~^"`$'},
    # Braces stop ligatures, and stop \\ from taking a bracket or a star for its own.
    **{sign: f"{{{sign}}}" for sign in "[]*'"},
    **{sign: rf"$\{name}$" for sign, name in zip("αβγδεζηθικλμνξπρστ", _GREEK.split(), strict=True)},
    **{"φ": r"$\varphi$", "χ": r"$\chi$", "ψ": r"$\psi$", "ω": r"$\omega$"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "≤": r"$\leq$", "≥": r"$\geq$", "×": r"$\times$", "−": "$-$"},
    **{"-": "-{}", "–": "--{}", "—": "---{}", "…": r"\dots{}", "’": "{'}"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "Æ": r"\AE{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def _character(character: str) -> str:
    if character in _SPECIAL or character.isascii():
        return _SPECIAL.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\{_ACCENTS[accents[0]]}{{{letter}}}"
    return rf"\varvotechar{{{ord(character):04X}}}"


def _pieces(text: object) -> list[str]:
    return [_character(character) for character in unicodedata.normalize("NFC", printable(str(text)))]


def _text(text: object) -> str:
    return "".join(_pieces(text))


def _name(name: object) -> str:
    """A long one is wrapped, so that it does not shrink the whole table."""
    pieces = _pieces(name)
    if sum(7 if "varvotechar" in piece else 1 for piece in pieces) <= _LONG_NAME:
        return "".join(pieces)
    return r"\parbox[t]{13em}{\raggedright\strut " + r"\allowbreak{}".join(pieces) + r"\strut}"


def render(report: Report) -> str:
    blocks: list[list[tuple[str, list[dict[str, Any]]]]] = []
    for group, axioms in summary.grouped(report).items():
        for at in range(0, len(axioms), _MOST_COLUMNS):
            part = axioms[at : at + _MOST_COLUMNS]
            if not blocks or sum(len(taken) for _, taken in blocks[-1]) + len(part) > _MOST_COLUMNS:
                blocks.append([])
            blocks[-1].append((group, part))
    specs = [rule["spec"] for rule in report.rules]
    tabulars = [
        _tabular(report, specs[at : at + _MOST_ROWS], block)
        for at in range(0, len(specs) or 1, _MOST_ROWS)
        for block in blocks
    ]
    tables = (_table(report, tabular, at, len(tabulars)) for at, tabular in enumerate(tabulars, 1))
    return "\n".join([_OPENING, *tables, "\\varvoteend\n"])


def _tabular(report: Report, specs: Sequence[str], block: Sequence[tuple[str, list[dict[str, Any]]]]) -> str:
    names = [axiom["name"] for _, axioms in block for axiom in axioms]
    groups, heads = [], []
    for group, axioms in block:
        # In ems. A small group's columns widen to hold its name.
        width = max(1.5 * len(axioms), min(0.45 * len(str(group)) + 0.6, 7))
        label = rf"\varvotefit{{{width - 0.4:.1f}em}}{{\scriptsize\itshape\strut {_text(group)}}}"
        groups.append(rf"\multicolumn{{{len(axioms)}}}{{c|}}{{{label}}}")
        heads += [rf"\varvoteaxiom{{{width / len(axioms):.2f}em}}{{{_name(a['name'])}}}" for a in axioms]
    lines = [
        r"\begin{tabular}{l@{\enspace}|" + "".join("c" * len(axioms) + "|" for _, axioms in block) + "}",
        " & ".join(["", *groups]) + r" \\",
        " & ".join(["", *heads]) + r" \\ \hline",
    ]
    for at, spec in enumerate(specs, 1):
        marks = (rf"\varvote{summary.state(report.cell(spec, name))}" for name in names)
        ruled = at % 5 == 0 or at == len(specs)  # lets the eye follow a row across
        lines.append(" & ".join([_name(spec), *marks]) + r" \\" + r" \hline" * ruled)
    return "\n".join([*lines, r"\end{tabular}"])


def _table(report: Report, tabular: str, number: int, total: int) -> str:
    """Each part carries the key and the scope, since a paper may take only one."""
    part, whole = (
        (f" (part {number} of {total})", "Counts are for the whole table. ") if total > 1 else ("", "")
    )
    key = " ".join(rf"\varvote{state}~{_text(meaning)}." for state, meaning in summary.legend(report))
    scope = _text(" ".join(scope_sentences(report))).replace(r"m + n $\leq$", r"$m + n \leq$")
    return "\n".join(
        [
            r"\begin{table*}[tp]",
            rf"\caption{{Which rule satisfies which axiom{part}.}}\label{{varvote-{number}}}",
            r"\medskip\centering\footnotesize\setlength{\tabcolsep}{0pt}\setlength{\arrayrulewidth}{.2pt}",
            r"\renewcommand{\arraystretch}{1.1}",
            rf"\varvotefit{{\linewidth}}{{{tabular}}}\par\medskip",
            rf"\parbox{{\linewidth}}{{\scriptsize {whole}{key}",
            rf"{scope} An election has $m$ candidates and $n$ voters.}}",
            "\\end{table*}\n",
        ]
    )
