"""Evaluates calls and comprehensions."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, cast

from varvote.proofs.symbolic.formulas import FALSE, TRUE
from varvote.proofs.tracing.cells import READ, alternatives
from varvote.proofs.tracing.comparing import (
    is_dict,
    is_list,
)
from varvote.proofs.tracing.containers import Body, ListValue, Stream, Table, View
from varvote.proofs.tracing.coverage import BRANCH
from varvote.proofs.tracing.dicts import new_dict
from varvote.proofs.tracing.expressions import Expressions
from varvote.proofs.tracing.loops import collected, each, opened, spelled_out
from varvote.proofs.tracing.operators import new_set
from varvote.proofs.tracing.refusals import RuleFails, unsupported
from varvote.proofs.tracing.routines import Routine
from varvote.proofs.tracing.scopes import Comprehension, Frame, target_names


class Calls(Expressions):
    def _Call(self, node: ast.Call, frame: Frame) -> Any:
        if self._appended_to_either(node, frame):
            return None
        function = self.value(node.func, frame)
        if type(function) is not Routine:
            raise RuleFails("it calls something that is no function")
        if function.real is print:
            return self._printed(node, frame)
        if function.on_spread and [type(part) for part in (*node.args, *node.keywords)] == [ast.Starred]:
            return function.on_spread(self.value(cast(ast.Starred, node.args[0]).value, frame))
        arguments = self.elements(node.args, frame)
        options = self._options(node.keywords, frame)
        self.reach(node, frame)
        result = function(*arguments, **options)
        if function.real is min and len(arguments) == 2:
            for limit, size in arguments, arguments[::-1]:
                if type(limit) is int:
                    self.note_cut(node, limit, size)
        return result

    def _appended_to_either(self, node: ast.Call, frame: Frame) -> bool:
        """Executes `ties.append(x)` where `ties` is one of several lists, without a path for each.

        That is how a loop collects the best committees: it starts a new list whenever it finds a better one.
        """
        match node:
            case ast.Call(ast.Attribute(ast.Name(name), "append"), [argument], []) if cell := frame.cell(
                name
            ):
                lists = alternatives(self.path, cell.value)
            case _:
                return False
        are_lists = all(is_list(one) for _, one in lists)
        if len(lists) < 2 or not are_lists or isinstance(argument, ast.Starred):
            return False
        cell.note(self.path, READ)
        value = self.value(argument, frame)
        for condition, one in lists:
            self.path.when(condition, partial(one.append, self.path, value))
        return True

    def _options(self, keywords: Sequence[ast.keyword], frame: Frame) -> dict[str, Any]:
        pairs = []
        for keyword in keywords:
            value = self.value(keyword.value, frame)
            if keyword.arg is not None:
                pairs.append((keyword.arg, value))
            elif is_dict(value):
                pairs += spelled_out(self.path, View(value, "items"))
            else:
                raise RuleFails("** needs a dict")
        if not all(type(name) is str for name, _ in pairs) or len(dict(pairs)) < len(pairs):
            raise RuleFails("a call names its arguments wrongly")
        return dict(pairs)

    def _printed(self, node: ast.Call, frame: Frame) -> None:
        """Printing cannot change the winners, but working out what to print can."""
        if node.keywords:
            raise unsupported("print with options", "Remove the print.")
        for argument in node.args:
            parts = argument.values if isinstance(argument, ast.JoinedStr) else [argument]
            for part in parts:
                if isinstance(part, ast.FormattedValue):
                    self._printed(
                        ast.Call(node.func, [part.value, *filter(None, [part.format_spec])], []), frame
                    )
                else:
                    self.elements([part], frame)

    # Comprehensions

    def _generated(self, node: Comprehension, frame: Frame, element: Callable[[Frame], Any]) -> Stream:
        path = self.path
        source = opened(path, self.value(node.generators[0].iter, frame))

        def feed(body: Body, in_order: bool) -> None:
            own = Frame(path, target_names(node), frame, frame.origin)

            def loop(depth: int) -> None:
                if depth == len(node.generators):
                    body(element(own))
                    return
                clause = node.generators[depth]

                def turn(value: Any) -> None:
                    self.coverage.note(path, clause, BRANCH, TRUE)
                    self.assign(clause.target, value, own)
                    self._where(clause.ifs, own, partial(loop, depth + 1))

                iterable = self.value(clause.iter, own) if depth else source
                self.note_loop(clause, iterable)
                each(path, iterable, turn, in_order)

            loop(0)

        if any(clause.is_async for clause in node.generators):
            raise unsupported("async")
        return Stream(path, feed)

    def note_loop(self, node: ast.For | ast.comprehension, iterable: Any) -> None:
        """A loop over a range such as `range(13, m)` may only ever be entered with more candidates."""
        if type(iterable) is range and not iterable:
            self.coverage.note(self.path, node, BRANCH, FALSE)

    def _where(self, tests: Sequence[ast.expr], frame: Frame, action: Callable[[], None]) -> None:
        if tests:
            self.path.when(self.test(tests[0], frame), partial(self._where, tests[1:], frame, action))
        else:
            action()

    def _GeneratorExp(self, node: ast.GeneratorExp | ast.ListComp | ast.SetComp, frame: Frame) -> Stream:
        return self._generated(node, frame, partial(self.value, node.elt))

    def _ListComp(self, node: ast.ListComp, frame: Frame) -> ListValue:
        return collected(self.path, self._GeneratorExp(node, frame))

    def _SetComp(self, node: ast.SetComp, frame: Frame) -> Any:
        return new_set(self.path, "set", self._GeneratorExp(node, frame))

    def _DictComp(self, node: ast.DictComp, frame: Frame) -> Table:
        pairs = self._generated(
            node, frame, lambda own: (self.value(node.key, own), self.value(node.value, own))
        )
        return new_dict(self.path, pairs)
