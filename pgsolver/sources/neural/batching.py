"""Batches of one length, which need no padding."""

from collections import defaultdict
from collections.abc import Iterable, Sequence


def by_length(lengths: Sequence[int], most: int, among: Iterable[int] | None = None) -> list[list[int]]:
    """Indices into `lengths`, in batches of one length whose sum is at most `most`, unless one alone is longer."""
    groups = defaultdict(list)
    for index in range(len(lengths)) if among is None else among:
        groups[lengths[index]].append(index)
    batches = []
    for length, group in sorted(groups.items()):
        count = -(-len(group) // max(1, most // length))
        batches += [group[first::count] for first in range(count)]
    return batches
