"""Cutting a sentence that is too long for one chart into pieces."""

from collections.abc import Sequence

import numpy as np

from pgsolver.trees.candidates import Span

_STRONG_STOPS = frozenset(".;:!?؛؟")


def pieces_of(words: Sequence[str], brackets: list[Span], longest: int) -> list[Span]:
    """Halve the sentence until each piece fits a chart: outside the brackets, and after punctuation if possible."""
    if len(words) <= longest:
        return [(0, len(words))]
    depth = np.zeros(len(words) + 1)
    for start, end in brackets:
        depth[start + 1 : end] += 1
    pause = np.array([0, *(2 if word in _STRONG_STOPS else not any(map(str.isalnum, word)) for word in words)])
    pieces, pending = [], [(0, len(words))]
    while pending:
        start, end = pending.pop()
        if end - start <= longest:
            pieces.append((start, end))
            continue
        cuts = np.arange(start + 1, end)
        off_centre = np.abs(cuts - (start + end) / 2) / (end - start)
        cut = int(cuts[np.lexsort((off_centre, -pause[cuts], off_centre > 0.4, depth[cuts]))[0]])
        pending += [(cut, end), (start, cut)]
    return pieces
