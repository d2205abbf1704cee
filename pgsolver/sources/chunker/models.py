"""The tagger T and the probabilistic chunker AP, as transducers.

With n tags and k types of chunk, the symbols 1 to n are the tags, and n + 1 to n + k stand for the chunks. The chunker
writes one symbol for each tag that it reads: the tag itself outside a chunk, the chunk's symbol on its first tag, and
n + k + 1 on its others. No arc is empty, so the i-th arc of a path is about the i-th word.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgsolver.sources.chunker.automata import Automaton, Floats, Fst, Integers, acceptor, transducer
from pgsolver.sources.chunker.ngrams import restricted, trigram_model, unigram
from pgsolver.sources.chunker.patterns import Chunk


@dataclass(frozen=True)
class SequenceModels:
    """The counts are those of `ngrams.count_trigrams`; each type of chunk has a language, and counts `inside` it.

    AP is `cutter` composed with `external`. That is the external model with each chunk's symbol replaced by its
    internal model, but it stays small, and a lattice can be pruned between the two.
    """

    tag_count: int
    tag_trigrams: Integers
    between: Integers
    inside: Sequence[Integers]
    languages: Sequence[Automaton]

    @property
    def continuation(self) -> int:
        return self.tag_count + len(self.languages) + 1

    def is_consistent(self) -> bool:
        """Whether every stored symbol and state exists."""
        counts = [(self.between, self.continuation - 1), *[(each, self.tag_count) for each in self.inside]]
        return all(
            trigrams.shape[1:] == (4,) and trigrams.min(initial=0) >= 0 and trigrams[:, :3].max(initial=0) <= symbols
            for trigrams, symbols in [*counts, (self.tag_trigrams, self.tag_count)]
        ) and all(each.shape[1:] == (self.tag_count + 1,) and each.max() < len(each) for each, _ in self.languages)

    @cached_property
    def tag_costs(self) -> Floats:
        """Shape (tags,): -log P(tag)."""
        return -np.log(unigram(self.tag_trigrams, self.tag_count)[1:])

    @cached_property
    def tagger(self) -> Fst:
        return acceptor(trigram_model(self.tag_trigrams, self.tag_count))

    @cached_property
    def _estimates(self) -> Floats:
        """What each symbol costs in no context. The cutter charges it early, so that pruning is informed."""
        return np.append(0, -np.log(unigram(self.between, self.continuation - 1)[1:]))

    @cached_property
    def external(self) -> Fst:
        """The trigram model of chunks and of the tags between them, less the estimates."""
        targets, costs = trigram_model(self.between, self.continuation - 1)
        staying = np.arange(len(targets))
        return acceptor(
            Automaton(np.column_stack([targets, staying]), np.column_stack([costs - self._estimates, 0 * staying]))
        )

    @cached_property
    def cutter(self) -> Fst:
        """Every way to cut tags into chunks, at the cost of each chunk's tags. State 0 lies between chunks."""
        tags = np.arange(1, self.tag_count + 1)
        arcs = [(0 * tags, tags, tags, self._estimates[tags], 0 * tags)]
        offset = 0
        for symbol, (trigrams, language) in enumerate(zip(self.inside, self.languages, strict=True), len(tags) + 1):
            targets, costs = restricted(trigram_model(trigrams, self.tag_count), language)
            states, inputs = np.nonzero(np.isfinite(costs[:, 1:]))
            inputs = inputs + 1
            reached = targets[states, inputs]
            sources = np.where(states, states + offset, 0)
            outputs = np.where(states, self.continuation, symbol)
            reading = costs[states, inputs] + np.where(states, 0, self._estimates[symbol])
            arcs.append((sources, inputs, outputs, reading, reached + offset))
            last = np.isfinite(costs[reached, 0])
            arcs.append(
                (sources[last], inputs[last], outputs[last], (reading + costs[reached, 0])[last], 0 * inputs[last])
            )
            offset += len(targets) - 1
        sources, inputs, outputs, costs, targets = map(np.concatenate, zip(*arcs, strict=True))
        return transducer(sources, inputs, outputs, costs, targets, np.append(0, np.full(offset, np.inf)))

    def chunks_of(self, outputs: Sequence[int]) -> list[Chunk]:
        """The chunks that the chunker's output marks."""
        chunks: list[Chunk] = []
        for place, symbol in enumerate(outputs):
            if symbol == self.continuation:
                chunks[-1] = chunks[-1]._replace(end=place + 1)
            elif symbol > self.tag_count:
                chunks.append(Chunk(symbol - self.tag_count - 1, place, place + 1))
        return chunks
