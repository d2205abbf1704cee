"""The tree of candidates with the most expected correct brackets."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from operator import itemgetter

from pgsolver.trees.candidates import Candidate, Span, bottom_up

THRESHOLD = 0.45  # what a bracket costs; F1 peaks where this is a little over half of it


def best_tree(candidates: Iterable[Candidate], threshold: float = THRESHOLD) -> tuple[Candidate, ...]:
    """The choice that maximises the tags' scores plus, for each phrase, its score less `threshold`.

    Every word gets one tag, no phrases cross, and no two share span and level. If any phrase is offered over all the
    words, at least one is chosen. Of equal rivals the first wins. Children come before their parents.
    """
    winners: dict[tuple[int, int, int], Candidate] = {}
    for candidate in candidates:
        place = candidate.start, candidate.end, candidate.level
        if place not in winners or candidate.score > winners[place].score:
            winners[place] = candidate
    chosen = [winner for winner in winners.values() if winner.level == 0]
    whole = (0, len(chosen))
    chains: dict[Span, list[Candidate]] = {}
    for winner in winners.values():
        if winner.level and winner.score > threshold:
            chains.setdefault((winner.start, winner.end), []).append(winner)
    if whole not in chains:
        roots = [winner for winner in winners.values() if winner.level and (winner.start, winner.end) == whole]
        chains[whole] = [max(roots, key=lambda root: root.score)] if roots else []
    gains = {span: sum(phrase.score - threshold for phrase in chain) for span, chain in chains.items()}
    for span in _heaviest_nesting(gains, whole):
        chosen += chains[span]
    return tuple(sorted(chosen, key=bottom_up))


def _heaviest_nesting(gains: dict[Span, float], whole: Span) -> list[Span]:
    """The spans that do not cross and gain most: weighted interval scheduling inside each, the inner ones first."""
    spans = sorted(gains, key=lambda span: (span[1], -span[0]))
    totals: dict[Span, float] = {}
    children: dict[Span, list[Span]] = {}
    for index, span in enumerate(spans):
        first = bisect_left(spans, span[0] + 1, key=itemgetter(1))
        inner = [other for other in spans[first:index] if other[0] >= span[0]]
        total, children[span] = _heaviest_row(inner, totals)
        totals[span] = total + gains[span]
    nesting = [whole]
    for span in nesting:
        nesting += children[span]
    return nesting


def _heaviest_row(spans: list[Span], totals: dict[Span, float]) -> tuple[float, list[Span]]:
    """The disjoint spans of greatest total, among spans sorted by their end."""
    ends = [end for _, end in spans]
    best = [0.0]
    for span in spans:
        best.append(max(best[-1], totals[span] + best[bisect_right(ends, span[0])]))
    row, count = [], len(spans)
    while count:
        if best[count] == best[count - 1]:
            count -= 1
        else:
            row.append(spans[count - 1])
            count = bisect_right(ends, row[-1][0])
    return best[-1], row
