"""Committee sizes on random elections. docs/sizes.md describes the cultures and the results."""

from typing import TYPE_CHECKING, Any

__all__ = ["sizes"]

if TYPE_CHECKING:
    from varvote.experiments.api import sizes
else:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that only the processes that draw elections pay for numpy.
        if name != "sizes":
            raise AttributeError(f"module 'varvote.experiments' has no attribute {name!r}")
        from varvote.experiments.api import sizes

        return sizes
