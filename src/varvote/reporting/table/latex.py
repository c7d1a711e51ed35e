"""The table as LaTeX that compiles alone, or goes into a paper with \\input. It is plain ASCII."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from varvote.core.text import printable
from varvote.reporting.matrix import in_blocks
from varvote.reporting.report import Report
from varvote.reporting.table import summary

_MOST_COLUMNS, _MOST_ROWS = 23, 40  # what a page of the article class takes, and stays legible
_LONG_NAME, _LONG_WORD = 38, 20
_Block = Sequence[tuple[str, Sequence[str]]]
"""The columns of one part: groups, each with the names of its axioms."""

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
\providecommand{\varvoteproved}{$\checkmark\mkern-6mu\checkmark$}
\providecommand{\varvoteholds}{$\checkmark$}
\providecommand{\varvoteviolated}{$\scriptstyle\times$}
\providecommand{\varvoterounding}{$\scriptstyle\times?$}
\providecommand{\varvoteuntested}{--}
\providecommand{\varvoteerror}{\textbf{!}}
% A rule's title (#1) and its name in commands (#2).
\providecommand{\varvoterule}[2]{#1}
% #2 upright, in a column at least #1 wide.
\providecommand{\varvoteaxiom}[2]{\makebox[\ifdim\width>#1 \width\else#1\fi]{\rotatebox{90}{\strut#2\ }}}
% Shrinks #2 if it is wider than #1.
\providecommand{\varvotefit}[2]{\resizebox{\ifdim\width>#1 #1\else\width\fi}{!}{#2}}
% The same, if it is taller than #1.
\providecommand{\varvotefittall}[2]{\resizebox*{!}{\ifdim\totalheight>#1 #1\else\totalheight\fi}{#2}}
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


def _length(pieces: list[str]) -> int:
    """In letters. A character that is shown by its code point takes the room of seven."""
    return sum(7 if "varvotechar" in piece else 1 for piece in pieces)


def _name(name: object) -> str:
    """A long one is wrapped, so that it does not shrink the whole table."""
    pieces = _pieces(name)
    if _length(pieces) <= _LONG_NAME:
        return "".join(pieces)
    return r"\parbox[t]{13em}{\raggedright\strut " + r"\allowbreak{}".join(pieces) + r"\strut}"


def _breakable(text: str) -> str:
    """A user's sentence, in which a word may be wider than the page."""
    words = []
    for pieces in map(_pieces, text.split()):
        words.append((r"\allowbreak{}" if _length(pieces) > _LONG_WORD else "").join(pieces))
    return " ".join(words)


def _rule_label(spec: str, title: str) -> str:
    # A title that was only made from the name would hide how the name is spelled.
    if not summary.says_more(title, spec) and not spec.replace("-", "").isalpha():
        return _name(spec)
    return rf"\varvoterule{{{_name(title)}}}{{{_name(spec)}}}"


def render(report: Report) -> str:
    group_of = {axiom["name"]: str(axiom["group"]) for axiom in report.axioms}
    groups = [[axiom["name"] for axiom in axioms] for axioms in summary.grouped(report).values()]
    blocks = [[(group_of[names[0]], names) for names in block] for block in in_blocks(groups, _MOST_COLUMNS)]
    specs = [rule["spec"] for rule in report.rules]
    pages = [specs[start : start + _MOST_ROWS] for start in range(0, len(specs), _MOST_ROWS)] or [[]]
    parts = [(page, block) for page in pages for block in blocks]
    tables = (_table(report, *part, number, len(parts)) for number, part in enumerate(parts, 1))
    return "\n".join([_OPENING, *tables, "\\varvoteend\n"])


def _tabular(report: Report, specs: Sequence[str], block: _Block) -> str:
    noted = {name for names, _ in summary.notes(report) for name in names}
    stars = defaultdict(str, dict.fromkeys(noted, "$^*$"))
    groups, heads = [], []
    for group, names in block:
        # In ems. A small group's columns widen to hold its name.
        width = max(1.5 * len(names), min(0.45 * len(group) + 0.6, 7))
        label = rf"\varvotefit{{{width - 0.4:.1f}em}}{{\scriptsize\itshape\strut {_text(group)}}}"
        groups.append(rf"\multicolumn{{{len(names)}}}{{c|}}{{{label}}}")
        heads += [
            rf"\varvoteaxiom{{{width / len(names):.2f}em}}{{{_name(name)}{stars[name]}}}" for name in names
        ]
    lines = [
        r"\begin{tabular}{l@{\enspace}|" + "".join("c" * len(names) + "|" for _, names in block) + "}",
        " & ".join(["", *groups]) + r" \\",
        " & ".join(["", *heads]) + r" \\ \hline",
    ]
    titles, cautions = summary.titles(report.rules), summary.cautions(report)
    for place, spec in enumerate(specs, 1):
        label = _rule_label(spec, titles[spec]) + stars[spec] + (r"$^\dagger$" if spec in cautions else "")
        cells = (report.cell(spec, name) for _, names in block for name in names)
        line = " & ".join([label, *(rf"\varvote{summary.state(cell)}" for cell in cells)]) + r" \\"
        ruled = place % 5 == 0 or place == len(specs)  # lets the eye follow a row across
        lines.append(rf"{line} \hline" if ruled else line)
    return "\n".join([*lines, r"\end{tabular}"])


def _footnote(report: Report, specs: Sequence[str], block: _Block) -> str:
    """The key, the scope, and what a reader of this part might otherwise misread."""
    sentences = [rf"\varvote{state}~{_text(meaning)}." for state, meaning in summary.legend(report)]
    scope = _text(" ".join(summary.method(report))).replace(r"m + n $\leq$", r"$m + n \leq$")
    sentences += [scope, "An election has $m$ candidates and $n$ voters."]
    if not summary.cautions(report).keys().isdisjoint(specs):
        sentences.append(r"$^\dagger$~The search may have missed part of this rule: see report.html.")
    shown = {*specs, *(name for _, names in block for name in names)}
    titles = summary.titles(report.rules)
    for names, note in summary.notes(report):
        if here := [titles.get(name, name) for name in names if name in shown]:
            sentences.append(rf"\newline$^*$~{_breakable(here[0])}: {_breakable(note)}")
    return "\n".join(sentences)


def _table(report: Report, specs: Sequence[str], block: _Block, number: int, total: int) -> str:
    """Each part carries the key and the scope, since a paper may take only one."""
    part, counts = "", ""
    if total > 1:
        part, counts = f" (part {number} of {total})", "Counts are for the whole table. "
    tabular = _tabular(report, specs, block)
    return "\n".join(
        [
            r"\begin{table*}[tp]",
            rf"\caption{{Which rule satisfies which axiom{part}.}}\label{{varvote-{number}}}",
            r"\medskip\centering\footnotesize\setlength{\tabcolsep}{0pt}\setlength{\arrayrulewidth}{.2pt}",
            r"\renewcommand{\arraystretch}{1.1}",
            r"\varvotefittall{.92\textheight}{\parbox[b]{\linewidth}{\centering",
            rf"\varvotefit{{\linewidth}}{{{tabular}}}\par\medskip",
            rf"\parbox{{\linewidth}}{{\scriptsize\sloppy {counts}{_footnote(report, specs, block)}}}",
            "}}",
            "\\end{table*}\n",
        ]
    )
