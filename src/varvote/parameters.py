"""Readers for the parameters of rules and axioms: `@rule(parameters={"share": proportion})`.

A reader takes a spec's text or a Python value and returns the argument. To refuse a value it raises
ValueError with the words that complete "share must be …".
"""

from varvote.core.parameters import exact, positive_whole, proportion

__all__ = ["exact", "positive_whole", "proportion"]
