"""Progress on standard error, when that is a terminal. It leaves no trace behind."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

Item = TypeVar("Item")


def _display(text: str) -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(20), TextColumn(text, markup=False), TimeElapsedColumn()
    # Results bound for the same terminal are printed above the bar; those bound for a file are left alone.
    return Progress(
        *columns, console=Console(stderr=True, soft_wrap=True), transient=True, redirect_stdout=sys.stdout.isatty()
    )


@contextmanager
def counting(items: Iterable[Item], noun: str) -> Iterator[Iterator[Item]]:
    """The same items, counted as they are taken."""
    if not sys.stderr.isatty():
        yield iter(items)
        return
    with _display("{task.completed:,} " + noun) as display:
        task = display.add_task(noun, total=None)

        def counted() -> Iterator[Item]:
            for done, item in enumerate(items, 1):
                display.update(task, completed=done)
                yield item

        yield counted()


@contextmanager
def stages() -> Iterator[Callable[[str, int, int], None]]:
    """A function to call with the name of a stage, the steps done in it and its steps in all."""
    if not sys.stderr.isatty():
        yield lambda stage, done, total: None
        return
    with _display("{task.description} {task.completed:,}/{task.total:,}") as display:
        task = display.add_task("starting", total=1)
        yield lambda stage, done, total: display.update(task, description=stage, completed=done, total=total)
