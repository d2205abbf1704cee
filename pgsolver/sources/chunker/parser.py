"""Tags and chunks for a sentence, by the tagger (M1), the probabilistic chunker (M2) or their intersection (M3)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.arrays import check_shape
from pgsolver.sources.chunker.automata import Automaton, Floats, Fst
from pgsolver.sources.chunker.lattices import Posteriors, best_path, posteriors, word_lattice
from pgsolver.sources.chunker.lexicon import VERSION, ChunkerLexicon
from pgsolver.sources.chunker.models import SequenceModels
from pgsolver.sources.chunker.patterns import Chunk, Matcher
from pgsolver.sources.interface import (
    ChunkSource,
    Parameters,
    Restrictions,
    Tags,
)
from pgsolver.trees.candidates import Candidate, Candidates, Span, bottom_up

MODELS = ("M1", "M2", "M3")

# The lattice is too sure of its tags, so their probabilities are mixed with the lexicon's own.
_LEXICON_SHARE = 0.5
_LEAST_CANDIDATE = 0.001


class Pruning(NamedTuple):
    """A word keeps its `most_tags` likeliest tags; a lattice, the arcs on paths within `beam` nats of the best."""

    most_tags: int = 5
    beam: float = 7.0


@dataclass(frozen=True)
class Chunker(ChunkSource):
    """`labels` name the types of chunk. With `patterns`, the user's patterns alone cut the best tags into chunks."""

    tags: Sequence[str]
    labels: Sequence[str]
    lexicon: ChunkerLexicon
    sequences: SequenceModels
    model: str
    patterns: bool
    pruning: Pruning = Pruning()  # noqa: RUF009

    def candidates(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        """`best` is the shallow tree of the best path. The others are the tags and chunks of the lattice.

        A word whose given tags are all unknown is read as if untagged, and gets the first of them.
        """
        if not words:
            return Candidates((), (), ())
        given = tags or [()] * len(words)
        lexical = self.lexical_costs(words, given)
        symbols, chunks, found = self.decode(lexical)
        likelihoods = np.exp(-lexical)
        probabilities = _LEXICON_SHARE * likelihoods / likelihoods.sum(axis=1, keepdims=True)
        for (place, symbol), posterior in found.tags.items():
            probabilities[place, symbol - 1] += (1 - _LEXICON_SHARE) * posterior
        foreign = {place: own[0] for place, own in enumerate(given) if own and self._numbers.keys().isdisjoint(own)}

        def tag(place: int, number: int) -> Candidate:
            if place in foreign:
                return Candidate(foreign[place], place, place + 1, 0)
            return Candidate(self.tags[number], place, place + 1, 0, _bounded(probabilities.item(place, number)))

        def phrase(chunk: Chunk) -> Candidate:
            return Candidate(self.labels[chunk.kind], chunk.start, chunk.end, 1, _bounded(found.chunks.get(chunk, 0)))

        best = [tag(place, symbol - 1) for place, symbol in enumerate(symbols)] + [phrase(chunk) for chunk in chunks]
        spans = {
            *best,
            *[tag(*pair) for pair in np.argwhere(probabilities >= _LEAST_CANDIDATE).tolist()],
            *[phrase(chunk) for chunk, probability in found.chunks.items() if probability >= _LEAST_CANDIDATE],
        }
        return Candidates(tuple(words), _in_order(spans), _in_order(best))

    def restrictions(
        self,
        words: Sequence[str],
        tags: Tags = None,
        *,
        least_tag: float = 0.02,
        least_chunk: float = 0.95,
    ) -> Restrictions:
        """The best tags and those whose probability reaches `least_tag`; the best chunks that reach `least_chunk`."""
        found = self.candidates(words, tags)
        best = set(found.best)
        allowed: list[list[str]] = [[] for _ in words]
        for span in sorted(found.spans, key=lambda span: -span.score):
            if not span.level and (span.score >= least_tag or span in best):
                allowed[span.start].append(span.label)
        sure = [span for span in found.best if span.end - span.start > 1 and span.score >= least_chunk]
        return Restrictions(allowed, [(span.start, span.end) for span in sure])

    def knows(self, word: str) -> bool:
        return word in self.lexicon.words

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        return self.lexicon.dictionary.tag_counts(self.tags) if self.lexicon.dictionary else {}

    def lexical_costs(self, words: Sequence[str], given: Sequence[Sequence[str]]) -> Floats:
        """Shape (words, tags): -log P(tag | word), less each word's least; inf for a tag that is ruled out."""
        costs = -self.lexicon.log_probabilities(words)
        for row, own in zip(costs, given, strict=True):
            if allowed := [self._numbers[tag] for tag in own if tag in self._numbers]:
                row[np.setdiff1d(np.arange(len(row)), allowed)] = np.inf
        costs -= costs.min(axis=1, keepdims=True)
        costs[costs > self.pruning.beam] = np.inf
        np.put_along_axis(costs, np.argsort(costs, kind="stable")[:, self.pruning.most_tags :], np.inf, axis=1)
        return costs

    def decode(self, lexical: Floats) -> tuple[list[int], list[Chunk], Posteriors]:
        """The best tags, as symbols from 1, the best chunks, and the lattice's probabilities."""
        sequences = self.sequences
        # By Bayes' rule, -log P(word | tag) up to a constant for each word.
        emissions = self.lexicon.weight * lexical - sequences.tag_costs
        if self.model == "M2":
            return self._read(self._chunked(word_lattice(emissions)))
        if self.model == "M3":  # a path costs what it does in M1 and in M2, so its emissions count twice
            return self._read(self._chunked(self._pruned(word_lattice(2 * emissions) @ sequences.tagger)))
        symbols, _, tagging = self._read(self._pruned(word_lattice(emissions) @ sequences.tagger))
        settled = np.where(np.arange(1, len(self.tags) + 1) == np.array(symbols)[:, None], 0, np.inf)
        _, chunks, chunking = self._read(self._chunked(word_lattice(settled)))
        return symbols, chunks, Posteriors(tagging.tags, chunking.chunks)

    def _chunked(self, lattice: Fst) -> Fst:
        return self._pruned(self._pruned(lattice @ self.sequences.cutter) @ self.sequences.external)

    def _pruned(self, lattice: Fst) -> Fst:
        return lattice.prune(weight=self.pruning.beam)

    def _read(self, lattice: Fst) -> tuple[list[int], list[Chunk], Posteriors]:
        symbols, outputs = best_path(lattice)
        chunks = self._matcher.chunks(symbols) if self.patterns else self.sequences.chunks_of(outputs)
        return symbols, chunks, posteriors(lattice, len(self.tags), self.sequences.continuation)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {tag: number for number, tag in enumerate(self.tags)}

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.sequences.languages)

    def parameters(self) -> Parameters:
        values, arrays = self.lexicon.parameters
        sequences = self.sequences
        arrays = arrays | {"tag_trigrams": sequences.tag_trigrams, "between": sequences.between}
        for kind, (targets, costs) in enumerate(sequences.languages):
            arrays[f"inside_{kind}"] = sequences.inside[kind]
            arrays[f"language_{kind}"] = np.where(np.isfinite(costs), targets, -1)
        own = {"tags": list(self.tags), "labels": list(self.labels), "model": self.model, "patterns": self.patterns}
        return Parameters(values | own, arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values, arrays = parameters
        if not 1 <= values["version"] <= VERSION:
            cause = f"the chunker model has version {values['version']}, and this pgsolver reads up to {VERSION}"
            raise PgsolverError(f"{cause}; upgrade pgsolver or train the model again")
        tags, labels = values["tags"], values["labels"]
        tables = [arrays[f"language_{kind}"] for kind in range(len(labels))]
        for name in (each for each in arrays if each.startswith(("language_", "inside_", "between", "tag_trigrams"))):
            check_shape(arrays[name], None, None)
        sequences = SequenceModels(
            len(tags),
            arrays["tag_trigrams"],
            arrays["between"],
            [arrays[f"inside_{kind}"] for kind in range(len(labels))],
            [Automaton(table, np.where(table >= 0, 0, np.inf)) for table in tables],
        )
        if not sequences.is_consistent() or values["model"] not in MODELS:
            raise PgsolverError("the model's automata do not fit together")
        lexicon = ChunkerLexicon(parameters, len(tags))
        return cls(tags, labels, lexicon, sequences, values["model"], values["patterns"])


def _bounded(posterior: float) -> float:
    """Rounding can pass 1, and pruning can leave a chunk of the user's patterns with nothing."""
    return min(max(posterior, _LEAST_CANDIDATE), 1.0)


def _in_order(spans: Iterable[Candidate]) -> tuple[Candidate, ...]:
    return tuple(sorted(spans, key=lambda span: (bottom_up(span), span.label)))
