"""A batch's way to a worker and back, whatever kind of worker that is."""

import pickle
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from pgsolver.errors import held_warnings, warn

Work = Callable[[list[Any]], Any]


class Step(NamedTuple):
    """What came of reading a batch, or of working on it: kept until it is the batch's turn."""

    value: Any
    warnings: list[str]
    error: Exception | None

    def give_warnings(self) -> None:
        for message in self.warnings:
            warn(message)

    def raise_error(self) -> None:
        if self.error is not None:
            raise self.error


class Pool(Protocol):
    """Workers that hold the work already."""

    @property
    def size(self) -> int:
        """How many batches can be worked on at once."""

    def submit(self, batch: bytes) -> Callable[[], bytes]:
        """Have `answer` called on a packed batch. The function returned waits for what it gives."""


def pack(thing: object) -> bytes:
    return pickle.dumps(thing, pickle.HIGHEST_PROTOCOL)


def unpack(packed: bytes) -> Any:
    """Only for what this run's own processes have packed: never for a file."""
    return pickle.loads(packed)


def answer(work: Work, batch: bytes) -> bytes:
    """What a worker does: the packed `Step` of the work on a packed batch."""
    with held_warnings() as warnings:
        try:
            return pack(Step(work(unpack(batch)), warnings, None))
        except Exception as error:
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
            return pack(Step(None, warnings, error))
