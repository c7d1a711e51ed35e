"""What rules and axioms have in common: a named function with parameters, which can travel to a worker."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Mapping
from typing import Any, Self, SupportsIndex, TypeVar

from varvote.core.parameters import Parameters, Reader, join_spec

F = TypeVar("F", bound=Callable[..., Any])
Words = str | Callable[..., str]
"""Text, or a function of the parameters, by keyword, that gives the text."""


class Definition:
    """A decorated function with its words and the values of its parameters. `using` gives a changed copy."""

    name: str
    """Without parameters."""
    spec: str
    """The name with its parameters, as it was given."""
    definition: str
    """The first paragraph of the function's docstring."""
    source: str
    """Where it was published."""
    arguments: dict[str, Any]
    """The value of every parameter."""

    def __init__(
        self,
        function: Callable[..., Any],
        leading: tuple[str, ...],
        name: str | None,
        source: str,
        parameters: Mapping[str, Reader] | None,
        title: Words = "",
        matters: Words = "",
        note: Words = "",
    ) -> None:
        own_name = getattr(function, "__name__", type(function).__name__)
        self.name = self.spec = name or own_name.strip("_<>").replace("_", "-")
        self.__doc__ = inspect.getdoc(function) or ""
        self.__module__ = getattr(function, "__module__", None) or "__main__"
        self.definition = " ".join(self.__doc__.split("\n\n")[0].split())
        self.source = source
        self._title, self._matters, self._note = title, matters, note
        self._function = self.__wrapped__ = function
        self._parameters = Parameters(function, leading, parameters or {})
        self.arguments = dict(self._parameters.defaults)
        self._incomplete = bool(self._parameters.missing(self.arguments))
        self._given: dict[str, Any] = {}
        self._forms: dict[str, Callable[..., Any]] = {}
        # How to get the undecorated definition back in another process, where it is not importable.
        self._reload: tuple[Callable[..., Any], tuple[Any, ...]] | None = None
        self._attribute = own_name

    @property
    def title(self) -> str:
        """Its name in words, such as "Top 5 with ties". Without one of its own, this is made from `name`."""
        if own := self._worded(self._title):
            return own
        words = self.name.replace("-", " ")
        settings = {key: value for key, value in self._given.items() if key in self.arguments}
        shown = f" ({join_spec('', settings)[1:]})" if settings else ""
        return words[:1].upper() + words[1:] + shown

    @property
    def matters(self) -> str:
        """A plain sentence on when it matters, if it has one."""
        return self._worded(self._matters)

    @property
    def note(self) -> str:
        """What its name means elsewhere, if that differs."""
        return self._worded(self._note)

    def _worded(self, words: Words) -> str:
        if isinstance(words, str):
            return words
        return "" if self._incomplete else words(**self.arguments)

    def using(self, **values: Any) -> Self:
        """A copy with these parameters set. Each value is a Python value, or text as in a spec.

        >>> from varvote import get_rule
        >>> get_rule("nav").using(pick="smallest")
        <Rule nav:pick=smallest>
        """
        changed = self._copy()
        changed._given = {**self._given, **values}
        changed._set(values)
        changed._incomplete = bool(self._parameters.missing(changed.arguments))
        changed.spec = join_spec(self.name, changed._given)
        return changed

    def _set(self, values: dict[str, Any]) -> None:
        self.arguments = {**self.arguments, **self._parameters.read(self.name, values)}

    def _copy(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def _as(self, spec: str) -> Self:
        labelled = self._copy()
        labelled.spec = spec
        return labelled

    def _attach(self, form: str, function: F) -> F:
        self._forms[form] = function
        return function

    def _form(self, form: str) -> Callable[..., Any] | None:
        """A second form of this definition, with the parameters filled in."""
        function = self._forms.get(form)
        return None if function is None else lambda *leading: function(*leading, **self.arguments)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """By where to load it from, if it can be loaded. A pool checks that this gives the same one."""
        reload = self._reload
        original = getattr(sys.modules.get(self.__module__), self._attribute, None)
        importable = self.__module__ != "__main__" and getattr(original, "_function", None) is self._function
        if reload is None and importable:
            reload = _imported, (self.__module__, self._attribute)
        if reload is None:
            return super().__reduce_ex__(protocol)
        return _restored, (*reload, self._given, self.spec)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.spec}>"


def _imported(module: str, attribute: str) -> Any:
    __import__(module)
    return getattr(sys.modules[module], attribute)


def _restored(
    load: Callable[..., Definition], where: tuple[Any, ...], given: dict[str, Any], spec: str
) -> Any:
    return load(*where).using(**given)._as(spec)
