"""From the posteriors of a forest's edges to candidates in the treebank's labels."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Floats, Indices
from pgsolver.sources.chart.forest import Forest
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, Span

FLOOR = 0.015  # the least posterior of a candidate
NEGLIGIBLE = 5e-4  # a chain this unlikely adds nothing to a candidate
_TOGETHER = 0.25  # two phrases may stand in one chain if the less likely has this much of its posterior with the other

Chain = tuple[str, ...]
_Phrase = tuple[str, int]  # a label, and how many times it stands lower in the same chain


class Refinement(NamedTuple):
    """What a grammar makes of a forest: the posterior of each edge, and the edges of its tree if it chooses one.

    `forest` is the one whose edges are meant, if the grammar pruned the one that it was given. `backed_off` says
    that a cruder grammar stood in.
    """

    posteriors: Floats
    tree: Indices | None = None
    forest: Forest | None = None
    backed_off: bool = False


def decode(forest: Forest, analysis: Refinement) -> tuple[list[Candidate], list[Candidate]]:
    """All the candidates, and those of the analysis's tree, or else of the tree with most expected correct brackets."""
    posteriors, forest = analysis.posteriors, analysis.forest or forest
    likely = posteriors > NEGLIGIBLE
    chosen: dict[tuple[int, int], Chain] = {}
    if analysis.tree is not None:
        likely[analysis.tree] = True
        chosen = {span: chain for span, chain, _ in _chains(forest, analysis.tree, posteriors)}
    by_span: defaultdict[tuple[int, int], list[tuple[Chain, float]]] = defaultdict(list)
    for span, chain, posterior in _chains(forest, np.flatnonzero(likely).astype(np.int32), posteriors):
        by_span[span].append((chain, posterior))
    spans, best = _tags(forest, posteriors, analysis.tree)
    phrases, own = offered_phrases(by_span, len(forest.words), chosen)
    return spans + phrases, best + own or list(best_tree(spans + phrases))


def offered_phrases(
    by_span: Mapping[Span, list[tuple[Chain, float]]], length: int, chosen: Mapping[Span, Chain]
) -> tuple[list[Candidate], list[Candidate]]:
    """From the posteriors of each span's unary chains: the likely phrases, and those of the `chosen` chains."""
    spans: list[Candidate] = []
    best: list[Candidate] = []
    for span, chains in by_span.items():
        own = chosen.get(span, ())
        # A phrase offered over all the words is always taken, so none is offered where the root is likelier bare.
        least = 0.5 if span == (0, length) else FLOOR
        if own or sum([posterior for _, posterior in chains]) >= least:
            phrases = _phrases(*span, chains, own)
            spans += phrases.values()
            best += [phrases[phrase] for phrase in _numbered(own)]
    return spans, best


def _chains(forest: Forest, edges: Indices, posteriors: Floats) -> Iterable[tuple[tuple[int, int], Chain, float]]:
    edges = edges[forest.grammar.has_phrases[forest.rule[edges]]]
    items, labels = forest.left[edges], forest.grammar.phrases
    columns = forest.start[items], forest.end[items], forest.rule[edges], posteriors[edges]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [((start, end), labels[rule], posterior) for start, end, rule, posterior in rows]


def _tags(forest: Forest, posteriors: Floats, tree: Indices | None) -> tuple[list[Candidate], list[Candidate]]:
    """The likely tags, each word's best among them; and those of the tree."""
    leaves, symbols = forest.leaves, forest.grammar.symbols
    scores = np.minimum(np.bincount(forest.left, posteriors, len(forest.symbol))[leaves], 1.0)
    least = np.zeros(len(forest.words))
    np.maximum.at(least, forest.start[leaves], np.minimum(scores, FLOOR))
    chosen = np.zeros(len(leaves), np.bool_) if tree is None else np.isin(leaves, forest.left[tree])
    kept = (scores >= least[forest.start[leaves]]) | chosen
    rows = zip(
        forest.symbol[leaves[kept]].tolist(), forest.start[leaves[kept]].tolist(), scores[kept].tolist(), strict=True
    )
    tags = [Candidate(symbols[symbol].label, start, start + 1, 0, score) for symbol, start, score in rows]
    return tags, list(compress(tags, chosen[kept].tolist()))


def _phrases(start: int, end: int, chains: list[tuple[Chain, float]], own: Chain) -> dict[_Phrase, Candidate]:
    """One span's phrases. Each is a level above those that it often dominates, so that mere rivals share a level."""
    if len(chains) == 1:  # most spans
        chain, score = chains[0][0], min(chains[0][1], 1.0)
        return {
            phrase: Candidate(phrase[0], start, end, level, score) for level, phrase in enumerate(_numbered(chain), 1)
        }
    scores: defaultdict[_Phrase, float] = defaultdict(float)
    heights: defaultdict[_Phrase, float] = defaultdict(float)
    over: defaultdict[tuple[_Phrase, _Phrase], float] = defaultdict(float)
    for chain, posterior in chains:
        numbered = _numbered(chain)
        for height, phrase in enumerate(numbered):
            scores[phrase] += posterior
            heights[phrase] += height * posterior
            for lower in numbered[:height]:
                over[phrase, lower] += posterior
    fixed = _numbered(own)  # the chosen chain is kept whole and in its order
    rank = {phrase: heights[phrase] / score for phrase, score in scores.items() if score >= FLOOR}
    rank |= {phrase: height for height, phrase in enumerate(fixed)}
    phrases: dict[_Phrase, Candidate] = {}
    for phrase in sorted(rank, key=rank.__getitem__):
        level = 1
        for lower, below in phrases.items():
            together = over[phrase, lower] >= _TOGETHER * min(scores[phrase], below.score)
            if together or (phrase in fixed and lower in fixed):
                level = max(level, below.level + 1)
        phrases[phrase] = Candidate(phrase[0], start, end, level, min(scores[phrase], 1.0))
    return phrases


@lru_cache(4096)
def _numbered(chain: Chain) -> tuple[_Phrase, ...]:
    return tuple((label, chain[:height].count(label)) for height, label in enumerate(chain))
