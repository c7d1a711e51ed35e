"""Lets a result show itself without importing the layer that words it.

`print(cell)` and a notebook's rich output are methods of objects that live below `reporting`. They ask here,
and the top of the package says where the answers come from, so that every import points downward.
"""

from collections.abc import Callable
from typing import Any

_find_presenter: Callable[[str], Callable[..., Any]]


def set_presenters(find: Callable[[str], Callable[..., Any]]) -> None:
    """`find` gives the function of a name, such as "cell_text". It is called only when one is needed."""
    global _find_presenter
    _find_presenter = find


def present(name: str, *arguments: Any) -> Any:
    """The result of the presenter of that name."""
    return _find_presenter(name)(*arguments)
