"""Minimal sets of properties that cannot hold together."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def minimal_conflict(items: Sequence[Item], can_hold: Callable[[list[Item]], bool | None]) -> tuple[list[Item], bool]:
    """Shrink a conflict by deletion, since CP-SAT's own cores are not minimal. Earlier items are dropped first.

    `can_hold` answers None when its search runs out; the item then stays, and the second result says that the
    conflict is not proved minimal.
    """
    needed: list[Item] = []
    minimal = True
    for rank, item in enumerate(items):
        answer = can_hold([*needed, *items[rank + 1 :]])
        if answer is not False:
            needed.append(item)
            minimal &= answer is True
    return needed, minimal
