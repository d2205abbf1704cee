"""What goes wrong, and what deserves a warning, in words meant for the user."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
announcement_listeners: list[Callable[[str], None]] = []


class PgsolverError(Exception):
    """Bad input or usage. Reads as ``file:line:column: cause``, with the parts that are known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None, column: int | None = None) -> None:
        super().__init__(cause, file, line, column)
        self.cause = cause
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class PgsolverWarning(UserWarning):
    """The work went on, but the user should know something about its input."""


def announce(message: str) -> None:
    """Explain a wait. Only the command line shows it, and only once."""
    for listener in announcement_listeners:
        listener(message)


def warn(message: str) -> None:
    if (held := _held.get()) is None:
        warnings.warn(message, PgsolverWarning, stacklevel=2)
    else:
        held.append(message)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect this thread's warnings instead of giving them, so that work done ahead of time can warn in its turn."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else the choices."""
    from difflib import get_close_matches

    choices = sorted(map(str, known))
    if close := get_close_matches(name, choices, n=1):
        return f"did you mean {close[0]!r}?"
    return "choose from " + ", ".join(choices[:20]) + (", ..." if len(choices) > 20 else "")
