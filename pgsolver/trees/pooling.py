"""Several sets of candidates made one: those of successive sentences, or of rival sources."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from pgsolver.trees.best_tree import THRESHOLD, best_tree
from pgsolver.trees.candidates import Candidate, Candidates, bottom_up, shifted

_MARGIN = 0.005
_SENIORITY = 0.01  # This is just enough to settle ties.

_Phrase = tuple[str, int]  # a label, and how many times it stands lower over the same span


def joined(pieces: Sequence[Candidates]) -> Candidates:
    """The candidates of successive sentences. A figure in their notes is summed; a flag must hold in all."""
    if len(pieces) == 1:
        return pieces[0]
    words: list[str] = []
    spans: list[Candidate] = []
    best: list[Candidate] = []
    notes: dict[str, bool | float] = {}
    for piece in pieces:
        spans += shifted(piece.spans, len(words))
        best += shifted(piece.best, len(words))
        words += piece.words
        for name, value in piece.notes:
            notes[name] = value and notes.get(name, True) if isinstance(value, bool) else value + notes.get(name, 0)
    backed_off = any(piece.backed_off for piece in pieces)
    return Candidates(tuple(words), tuple(spans), tuple(best), backed_off, tuple(notes.items()))


def anchored(candidates: Candidates) -> Candidates:
    """With scores moved just enough that the source's own tree, however it chose it, has most expected brackets."""
    own = set(candidates.best)
    if own == set(best_tree(candidates.spans)):
        return candidates
    whole = 0, len(candidates.words)
    has_root = any(span.level and span.span == whole for span in own)
    tags = {span.start: span.score for span in own if not span.level}

    def moved(span: Candidate) -> Candidate:
        if span in own:
            return span._replace(score=max(span.score, THRESHOLD + _MARGIN if span.level else _MARGIN))
        ceiling = THRESHOLD if span.level else max(tags[span.start], _MARGIN)
        return span._replace(score=min(span.score, ceiling - _MARGIN))

    kept = [span for span in candidates.spans if has_root or not span.level or span.span != whole]
    return replace(candidates, spans=tuple(map(moved, kept)), best=tuple(map(moved, candidates.best)))


def pooled(rivals: Sequence[Candidates], seniority: float = _SENIORITY) -> Candidates:
    """Each constituent scores the mean of what the sources give it. The words are those of the first.

    Each source counts less than the one before by the share `seniority`.
    """
    if len(rivals) == 1:
        return rivals[0]
    shares = [(1 - seniority) ** rank for rank in range(len(rivals))]
    tags: defaultdict[tuple[str, int], float] = defaultdict(float)
    offers: defaultdict[tuple[int, int], list[list[Candidate]]] = defaultdict(lambda: [[] for _ in rivals])
    for rank, (rival, share) in enumerate(zip(rivals, shares, strict=True)):
        for span in sorted(rival.spans, key=bottom_up):
            score = span.score * share / sum(shares)
            if span.level:
                offers[span.start, span.end][rank].append(span._replace(score=score))
            else:
                tags[span.label, span.start] += score
    spans = [Candidate(label, start, start + 1, 0, score) for (label, start), score in tags.items()]
    words = rivals[0].words
    for (start, end), chains in offers.items():
        phrases = _pooled_phrases(start, end, chains)
        # A phrase offered over all the words is always taken, so a few sources must not impose one.
        if end - start < len(words) or sum(phrase.score for phrase in phrases) > THRESHOLD:
            spans += phrases
    notes = tuple(note for rival in rivals for note in rival.notes)
    return Candidates(words, tuple(spans), best_tree(spans), all(rival.backed_off for rival in rivals), notes)


def _pooled_phrases(start: int, end: int, chains: list[list[Candidate]]) -> list[Candidate]:
    """One span's phrases, each a level above those that it dominates in some source; mere rivals share a level."""
    scores: defaultdict[_Phrase, float] = defaultdict(float)
    above: set[tuple[_Phrase, _Phrase]] = set()
    for chain in chains:
        seen: Counter[str] = Counter()
        levels: dict[_Phrase, int] = {}
        for span in chain:
            levels[span.label, seen[span.label]] = span.level
            scores[span.label, seen[span.label]] += span.score
            seen[span.label] += 1
        for lower, upper in combinations(levels, 2):
            if levels[lower] < levels[upper] and (lower, upper) not in above:
                above.add((upper, lower))
    placed: dict[_Phrase, int] = {}
    while waiting := [phrase for phrase in scores if phrase not in placed]:
        # Sources may disagree in a cycle; then the earliest phrase goes first.
        free = (phrase for phrase in waiting if not any((phrase, other) in above for other in waiting))
        phrase = next(free, waiting[0])
        placed[phrase] = 1 + max((level for lower, level in placed.items() if (phrase, lower) in above), default=0)
    return [Candidate(phrase[0], start, end, level, scores[phrase]) for phrase, level in placed.items()]
