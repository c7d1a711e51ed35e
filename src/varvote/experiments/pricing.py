"""What one call of a rule costs, so that the report's studies can give a slow rule fewer elections."""

from __future__ import annotations

from varvote.core.election import Election
from varvote.workers.cost import lines_run
from varvote.workers.guard import Guard


def lines_per_call(guard: Guard, election: Election, most: int) -> int | None:
    """The lines of Python that the rule runs on this election, or None if they are over `most`.

    The count is of a second call. A first one would also pay for whichever caches this worker has not yet
    filled, and so depend on the number of workers.
    """

    def call() -> int:
        return guard(election).least_size  # a solver's outcome does its work only when asked

    call()
    return lines_run(call, most)
