"""The one retrying scheduler: runs jobs that several rules share, and keeps one's failure from the others.

A *batch* is a key, such as a stretch of elections, with the *members* that are to be tried on it, such as
rules. They share one job because that is cheaper. If the job's process hangs or dies, the member that was
running gets the fault, and the others go again without it. If it is unknown who was running, each goes again
alone. Every retry has fewer members, so the run ends, and each wanted member gets exactly one result.

Results arrive in whatever order the workers finish, so a caller must fold them in an order of its own.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from varvote.workers.faults import Fault
from varvote.workers.pool import NO_LIMITS, Pool
from varvote.workers.process import Limits

K = TypeVar("K")
M = TypeVar("M")
T = TypeVar("T")


def run_batches(
    pool: Pool,
    batches: Iterable[tuple[K, Sequence[M]]],
    job_for: Callable[[K, Sequence[M]], Callable[[], Sequence[T]]],
    limits: Limits = NO_LIMITS,
    wanted: Callable[[K, M], bool] = lambda key, member: True,
) -> Iterator[tuple[K, dict[M, T | Fault]]]:
    """Each batch's key with its members' results. After a fault, a key comes again with the other members.

    Args:
        pool: Where the jobs run.
        batches: Keys with their members. A batch is taken only when a worker has room for it.
        job_for: Makes the job for some members of a batch. The job returns one result for each, in order,
            and guards the member at place i with `Guard(rule, slot=i)`, so that a fault can be laid to it.
        limits: For each job.
        wanted: Asked just before a member is sent, so that the results so far can cancel it.
    """
    fresh = iter(batches)
    retries: deque[tuple[K, Sequence[M]]] = deque()

    def jobs() -> Iterator[tuple[tuple[K, list[M]], Callable[[], Sequence[T]]]]:
        while batch := retries.popleft() if retries else next(fresh, None):
            key, members = batch
            if sent := [member for member in members if wanted(key, member)]:
                yield (key, sent), job_for(key, sent)

    while True:
        for (key, members), answer in pool.run(jobs(), limits):
            if not isinstance(answer, Fault):
                yield key, dict(zip(members, answer, strict=True))
            elif answer.slot < 0 and len(members) > 1:
                retries.extend((key, [member]) for member in members)
            else:
                culprit = members.pop(answer.slot if len(members) > 1 else 0)
                retries.append((key, members))
                yield key, {culprit: answer}
        # The last jobs may have failed after `jobs()` had run dry.
        if not retries:
            return
