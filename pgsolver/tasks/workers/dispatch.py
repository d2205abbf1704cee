"""Work on a corpus, a batch at a time. Results, warnings and errors come in the same order wherever it is done."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, TypeVar

from pgsolver.errors import PgsolverError, held_warnings
from pgsolver.tasks.workers.batches import Pool, Step, Work, pack, unpack

Item = TypeVar("Item")
Result = TypeVar("Result")

# A number of processes (0 for one per core), or the address of a dask scheduler.
Jobs = int | str

BATCH = 250

# Batches under way for each worker: enough to keep the others busy while one is slow, and it bounds the memory.
_AHEAD = 4


def map_batches(
    work: Callable[[list[Item]], Result], items: Iterable[Item], jobs: Jobs = 1, size: int = BATCH
) -> Iterator[Result]:
    """Apply `work`, which must pickle and is sent to each worker once, to successive batches of `size` items.

    If reading the items fails, those before the failure are worked on first.
    """
    batches = _batches(iter(items), size)
    if isinstance(jobs, str):
        return _on_cluster(work, batches, jobs)
    return _on_this_machine(work, batches, process_count(jobs))


def process_count(jobs: int) -> int:
    if not isinstance(jobs, int) or jobs < 0:
        raise PgsolverError(f"the number of jobs cannot be {jobs}: give 1 or more, or 0 for one per core")
    # A batch system allots a job only some of the machine's cores.
    return jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def remembered(items: Iterable[Item], sent: deque[Item]) -> Iterator[Item]:
    """The same items, each added to `sent` as it is taken: for matching results with them without sending them back."""
    for item in items:
        sent.append(item)
        yield item


def _batches(items: Iterator[Any], size: int) -> Iterator[Step]:
    """The last one is short, and may be empty."""
    while True:
        batch, failure = [], None
        with held_warnings() as warnings:
            try:
                for item in islice(items, size):
                    batch.append(item)
            except Exception as error:
                failure = error
        yield Step(batch, warnings, failure)
        if len(batch) < size:
            return


def _on_this_machine(work: Work, batches: Iterator[Step], most: int) -> Iterator[Any]:
    first = list(islice(batches, most if most > 1 else 0))
    count = sum(bool(batch.value) for batch in first)
    if count > 1:
        from pgsolver.tasks.workers.processes import Processes

        with Processes(work, count) as pool:
            yield from _in_order(pool, chain(first, batches))
        return
    for batch in chain(first, batches):
        batch.give_warnings()
        if batch.value:
            yield work(batch.value)
        batch.raise_error()


def _on_cluster(work: Work, batches: Iterator[Step], address: str) -> Iterator[Any]:
    from pgsolver.tasks.workers.cluster import cluster

    with cluster(address, work) as pool:
        yield from _in_order(pool, batches)


def _in_order(pool: Pool, batches: Iterator[Step]) -> Iterator[Any]:
    pending: deque[tuple[Step, Callable[[], bytes] | None]] = deque()
    for batch in batches:
        pending.append((batch._replace(value=None), pool.submit(pack(batch.value)) if batch.value else None))
        while len(pending) >= _AHEAD * pool.size:
            yield from _finish(*pending.popleft())
    while pending:
        yield from _finish(*pending.popleft())


def _finish(reading: Step, wait: Callable[[], bytes] | None) -> Iterator[Any]:
    reading.give_warnings()
    if wait is not None:
        working: Step = unpack(wait())
        working.give_warnings()
        working.raise_error()
        yield working.value
    reading.raise_error()
