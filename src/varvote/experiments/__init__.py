"""Studies of rules on random elections: how many they elect, and how often they fail each axiom.

Both kinds run through one machinery. `planning` turns the user's options into settings, each a `Source` of
elections with the entrants that meet them. `running` cuts those into jobs for a pool. A `StudyQuestion`
(`size_counting` or `rate_counting`) counts what happens in a job, and makes the rows of `results`.
`profiles`, `cell_rates` and `reproduction` are fixed studies built from the same parts.

Invariants:

- Election number i depends only on the seed, the setting and i. So every entrant meets the same elections,
  any worker can draw any of them, and more samples extend the same sequence.
- Jobs return whole counts, and no count depends on another election. So the rows are the same on any number
  of workers, and memory does not grow with the samples.
- The number of samples is fixed before the first is drawn. Stopping on what was seen would bias a figure.
- A row is from all of its elections or has an error. An election that a limit left open is never dropped:
  it ends a row of sizes, and makes a rate a lower bound.

Words, tables and plots are made in `reporting.studies`. docs/sizes.md is the manual.
"""

from typing import TYPE_CHECKING, Any

__all__ = ["rates", "sizes"]

if TYPE_CHECKING:
    from varvote.experiments.api import rates, sizes
else:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that only the processes that draw elections pay for numpy.
        if name not in __all__:
            raise AttributeError(f"module 'varvote.experiments' has no attribute {name!r}")
        from varvote.experiments import api

        return getattr(api, name)
