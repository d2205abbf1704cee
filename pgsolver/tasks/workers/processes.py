"""Worker processes on this machine.

The standard library's pools share one pipe among their workers, so they can hang when one is killed while it writes,
and they wait for running work before they stop. Here each worker has a pipe of its own, and a thread to tend it.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from threading import Thread
from typing import Any

from pgsolver.errors import PgsolverError
from pgsolver.tasks.workers.batches import Work, answer, pack, unpack

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Processes:
    """A `Pool`. Leaving it ends the workers at once."""

    def __init__(self, work: Work, size: int) -> None:
        self.size = size
        self._work = work
        self._workers: list[tuple[BaseProcess, Connection]] = []
        self._threads: list[Thread] = []
        self._waiting: SimpleQueue[tuple[bytes, Future[bytes]] | None] = SimpleQueue()

    def __enter__(self) -> Processes:
        try:
            self._start()
        except BaseException as error:
            self.__exit__()
            if isinstance(error, OSError):
                raise PgsolverError(f"cannot start {self.size} processes: {error.strerror}; use fewer --jobs") from None
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process, _connection in self._workers:
            process.kill()
            self._waiting.put(None)
        for thread in self._threads:
            thread.join()
        for process, connection in self._workers:
            process.join()
            connection.close()

    def submit(self, batch: bytes) -> Callable[[], bytes]:
        future: Future[bytes] = Future()
        self._waiting.put((batch, future))
        return future.result

    def _start(self) -> None:
        # A fork server would keep the blocked signals, and pass them on to processes that are not ours.
        method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
        forks = method == "fork"
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        inherited, packed = (self._work, None) if forks else (None, pack(self._work))
        with _signals_blocked(forks):
            for _ in range(self.size):
                ours, theirs = context.Pipe()
                with theirs:
                    process = context.Process(target=_serve, args=(theirs, inherited, gc.get_threshold()), daemon=True)
                    process.start()
                self._workers.append((process, ours))
        for process, connection in self._workers:
            thread = Thread(target=self._tend, args=(process, connection, packed), daemon=True)
            thread.start()
            self._threads.append(thread)

    def _tend(self, process: BaseProcess, connection: Connection, work: bytes | None) -> None:
        if work is not None:
            with suppress(OSError):  # the first batch will report it
                connection.send_bytes(work)
        while task := self._waiting.get():
            batch, future = task
            try:
                connection.send_bytes(batch)
                future.set_result(connection.recv_bytes())
            except (EOFError, OSError):
                process.join(1)
                future.set_exception(PgsolverError(_death(process.exitcode)))
            except MemoryError as error:
                future.set_exception(error)


def _death(status: int | None) -> str:
    if status == -9:
        return "a worker process was killed, perhaps for want of memory; try fewer --jobs"
    if status is not None and status < 0:
        return f"a worker process was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"a worker process ended unexpectedly, with status {status}"


@contextmanager
def _signals_blocked(forks: bool) -> Iterator[None]:
    """Ctrl-C goes to the workers too, and must not reach one before it has had time to ignore it."""
    if sys.platform == "win32":
        yield
        return
    if not forks:
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # starting it unblocks the signals
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPPING)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(connection: Connection, work: Work | None, thresholds: tuple[int, int, int]) -> None:
    _leave_signals_to_parent()
    Thread(target=_end_with_parent, daemon=True).start()
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__  # not through the parent's progress line
    with suppress(EOFError, OSError):
        if work is None:
            work = unpack(connection.recv_bytes())
        gc.set_threshold(*thresholds)
        gc.freeze()  # walking the parent's objects would copy their pages
        while True:
            connection.send_bytes(answer(work, connection.recv_bytes()))


def _leave_signals_to_parent() -> None:
    signal.set_wakeup_fd(-1)
    for number in _STOPPING:
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPPING)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
