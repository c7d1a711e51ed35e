"""Formulas as SMT-LIB text, which z3 reads here and any other solver can check."""

from __future__ import annotations

from collections.abc import Sequence

from varvote.proofs.symbolic.formulas import REAL, Formula, Linear, Term, Terms, all_of, any_of
from varvote.proofs.symbolic.radicals import times_root
from varvote.proofs.symbolic.terms import pieces_of


def _number(value: int, real: bool = False) -> str:
    digits = f"{abs(value)}.0" if real else str(abs(value))
    return digits if value >= 0 else f"(- {digits})"


def _sort(name: str) -> str:
    return "Real" if name.startswith(REAL) else "Int"


def _definition(term: Term) -> Formula:
    """What makes an unknown the highest of some values, or a root times that."""
    own = Linear({term: 1})
    if term.kind == "highest":
        return all_of(own >= value for value in term.parts) & any_of(own <= value for value in term.parts)
    prefix, top = term.parts
    whole, reals = Linear({top: 1}), [times_root(prefix, value) for value in top.parts]
    same_place = (~((whole <= value) ^ (own <= real)) for value, real in zip(top.parts, reals, strict=True))
    return all_of(own >= real for real in reals) & all_of(same_place)


class Script:
    """The declarations and one assertion for these formulas, with each shared part written once.

    Facts in reserve (see `knowing`) are written only if `reserves` is true.
    """

    def __init__(self, formulas: Sequence[Formula], reserves: bool = True) -> None:
        self._reserves = reserves
        self.complete = True
        """False if facts in reserve were left out."""
        self.unknowns: dict[str, None] = {}
        self.longest_factor = 1
        self._names: dict[object, str] = {}
        # A `let` cannot see its own names, so each part goes one layer above the highest that it uses.
        self._layers: list[list[str]] = []
        self._heights: dict[str, int] = {}
        self._signed: list[Term] = []
        self._facts: dict[str, None] = {}
        self._goals = list(map(self._formula, formulas))

    @property
    def size(self) -> int:
        return len(self._names)

    def __str__(self) -> str:
        lines = [f"(declare-const {name} {_sort(name)})" for name in self._signed]
        for name in self.unknowns:
            zero = _number(0, name.startswith(REAL))
            lines.append(f"(declare-const {name} {_sort(name)}) (assert (>= {name} {zero}))")
        lines.append("(assert")
        lines += ["(let (" + "\n  ".join(layer) + ")" for layer in self._layers]
        lines.append(f"(and true {' '.join([*self._facts, *self._goals])})" + ")" * (len(self._layers) + 1))
        return "\n".join(lines)

    def _bind(self, body: str, used: Sequence[str]) -> str:
        heights = self._heights
        height = max([heights.get(name, 0) for name in used], default=0)
        if height == len(self._layers):
            self._layers.append([])
        name = f"f{len(heights)}"
        self._layers[height].append(f"({name} {body})")
        heights[name] = heights[f"(not {name})"] = height + 1
        return name

    def _formula(self, formula: Formula) -> str:
        name = self._names.get(formula)
        if name is None:
            name = self._names[formula] = self._define(formula)
        return name

    def _define(self, formula: Formula) -> str:
        kind, parts = formula.kind, formula.parts
        if kind == "atom":
            left = self._sum(parts[0])
            real = any(name.startswith(REAL) for name, _ in parts[0])
            return self._bind(f"(>= {left} {_number(-parts[1], real)})", [left])
        if kind == "reserve" and not self._reserves:
            self.complete = False
            return self._formula(parts[0])
        names = list(map(self._formula, parts))
        if kind == "not":
            negated = f"(not {names[0]})"
            self._heights.setdefault(negated, self._heights.get(names[0], 0))
            return negated
        if kind == "and":
            return self._bind(f"(and {' '.join(names)})", names) if names else "true"
        self._facts.update(dict.fromkeys(names[1:]))
        return names[0]

    def _sum(self, summands: Terms) -> str:
        if (known := self._names.get(summands)) is not None:
            return known
        real = any(name.startswith(REAL) for name, _ in summands)
        names = [self._unknown(name) for name, _ in summands]
        self.longest_factor = max(self.longest_factor, *(abs(factor) for _, factor in summands))
        written = []
        for name, (_, factor) in zip(names, summands, strict=True):
            value = f"(to_real {name})" if real and not name.startswith(REAL) else name
            written.append(value if factor == 1 else f"(* {_number(factor, real)} {value})")
        body = f"(+ {' '.join(written)})" if len(written) > 1 else written[0]
        self._names[summands] = bound = self._bind(body, names)
        return bound

    def _unknown(self, name: str) -> str:
        if type(name) is not Term:
            self.unknowns[name] = None
            return name
        if name not in self._names:
            self._names[name] = self._term(name)
        return self._names[name]

    def _term(self, term: Term) -> str:
        if term.kind in ("choice", "rank"):
            *earlier, (_, last) = pieces_of(term)
            result = self._linear(last)
            for condition, value in reversed(earlier):
                used = [self._formula(condition), self._linear(value), result]
                result = self._bind(f"(ite {' '.join(used)})", used)
            return result
        if term.kind in ("highest", "rooted"):
            self._signed.append(term)
            self._names[term] = term
            self._facts[self._formula(_definition(term))] = None
            return term
        top, bottom = term.parts
        assert term.kind == "floor" and not bottom.terms, "other quotients never reach a formula"
        dividend = self._linear(top)
        return self._bind(f"(div {dividend} {bottom.constant})", [dividend])

    def _linear(self, value: Linear) -> str:
        """A value whose factors and constant are whole."""
        constant = _number(int(value.constant))
        if not value.terms:
            return constant
        left = self._sum(tuple((name, int(factor)) for name, factor in value.terms.items()))
        return self._bind(f"(+ {left} {constant})", [left]) if value.constant else left
