"""Work on a corpus, a batch at a time. Results come in order, and do not depend on the number of jobs."""

from __future__ import annotations

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, TypeVar

from pgsolver.errors import PgsolverError

Item = TypeVar("Item")
Result = TypeVar("Result")

# A number of processes (0 for one per core), or the address of a dask scheduler.
Jobs = int | str

BATCH = 250

_installed: Callable[[list[Any]], Any]


def map_batches(
    work: Callable[[list[Item]], Result], items: Iterable[Item], jobs: Jobs = 1, size: int = BATCH
) -> Iterator[Result]:
    """Apply `work`, which must pickle and is sent to each process once, to successive batches of `size` items."""
    remaining = iter(items)
    batches = iter(lambda: list(islice(remaining, size)), [])
    count = process_count(jobs)
    first = list(islice(batches, 2 if count > 1 else 0))
    if len(first) < 2:
        return map(work, chain(first, batches))
    return _in_processes(work, chain(first, batches), count)


def process_count(jobs: Jobs) -> int:
    if not isinstance(jobs, int) or jobs < 0:
        raise PgsolverError(f"the number of jobs cannot be {jobs}: give 1 or more, or 0 for one per core")
    return jobs or os.cpu_count() or 1


def _in_processes(work: Callable[[list[Item]], Result], batches: Iterable[list[Item]], count: int) -> Iterator[Result]:
    from concurrent.futures import Future, ProcessPoolExecutor

    with ProcessPoolExecutor(count, initializer=_install, initargs=(work,)) as pool:
        pending: deque[Future[Result]] = deque()
        for batch in batches:
            pending.append(pool.submit(_run, batch))
            if len(pending) > 2 * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _install(work: Callable[[list[Any]], Any]) -> None:
    global _installed
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _installed = work


def _run(batch: list[Any]) -> Any:
    return _installed(batch)
