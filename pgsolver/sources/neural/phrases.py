"""From the span head's scores, through the CYK chart, to candidate phrases and tags."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import torch
from torch import Tensor

from pgsolver.sources.chart.decoding import FLOOR, NEGLIGIBLE, Chain, offered_phrases
from pgsolver.sources.chart.parser import retagged, uncrossed
from pgsolver.sources.interface import Tags
from pgsolver.sources.long_sentences import pieces_of
from pgsolver.sources.neural.heads import Heads
from pgsolver.sources.neural.network import SpanHead, all_spans, chain_marginals
from pgsolver.sources.neural.reader import Reader, inference
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, Candidates, Span, shifted

_LONGEST = 300  # words in one chart, whose time is cubic
_DEMANDED = 50.0  # This is added to the scores of a bracket that is asked for, and taken from all that cross it.


class PhraseReader(Reader[SpanHead]):
    def __init__(self, heads: Heads) -> None:
        super().__init__(heads, SpanHead)
        self._chains, self._tags = heads.labels, {tag: number for number, (tag,) in enumerate(heads.tags)}

    def candidates(self, words: Sequence[str], tags: Tags, brackets: Iterable[Span]) -> Candidates:
        """A word whose given tags are all unknown is parsed as if untagged, and gets the first of them."""
        states, nested = self.states(words), uncrossed(brackets, len(words))
        pieces = pieces_of(words, nested, _LONGEST)
        given = tags or [()] * len(words)
        with inference():
            spans = self._tagged(states, given)
            for start, end in pieces:
                inner = [(first - start, last - start) for first, last in nested if start <= first and last <= end]
                spans += shifted(self._phrases(states[:, start : end + 2], inner), start)
        foreign = {
            at: choices[0] for at, choices in enumerate(given) if choices and self._tags.keys().isdisjoint(choices)
        }
        offered = retagged(spans, foreign)
        return Candidates(tuple(words), offered, best_tree(offered), backed_off=len(pieces) > 1)

    def _tagged(self, states: Tensor, given: Sequence[Sequence[str]]) -> list[Candidate]:
        scores, names = self.network.tags(states)[0], list(self._tags)
        for place, choices in enumerate(given):
            if allowed := {self._tags[tag] for tag in choices if tag in self._tags}:
                scores[place, [number for number in range(len(names)) if number not in allowed]] = -torch.inf
        shares = scores.softmax(dim=-1).numpy()
        likely = np.argwhere(shares >= np.minimum(shares.max(axis=1, keepdims=True), FLOOR)).tolist()
        return [Candidate(names[tag], place, place + 1, 0, float(shares[place, tag])) for place, tag in likely]

    def _phrases(self, states: Tensor, brackets: list[Span]) -> list[Candidate]:
        length = states.shape[1] - 2
        scores, (starts, ends) = self.network.structure(states), all_spans(length)
        for first, last in brackets:
            crosses = ((starts < first) & (first < ends) & (ends < last)) | (
                (first < starts) & (starts < last) & (last < ends)
            )
            scores[0] += torch.from_numpy(_DEMANDED * (((starts == first) & (ends == last)) * 1.0 - crosses))[:, None]
        marginals = chain_marginals(scores, length)[0].numpy()
        by_span: defaultdict[Span, list[tuple[Chain, float]]] = defaultdict(list)
        for span, chain in np.argwhere(marginals > NEGLIGIBLE).tolist():
            by_span[int(starts[span]), int(ends[span])].append((self._chains[chain], float(marginals[span, chain])))
        return offered_phrases(by_span, length, {})[0]
