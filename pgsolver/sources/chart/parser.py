"""Coarse-to-fine parsing of any sentence: given tags and brackets, uncovered sentences and very long ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pgsolver.sources.chart.coarse import parse_forest
from pgsolver.sources.chart.decoding import Refinement, decode
from pgsolver.sources.chart.forest import Forest
from pgsolver.sources.chart.grammar import Derivations, Grammar
from pgsolver.sources.chart.lexicon import Lexicon
from pgsolver.sources.chart.treebank import Treebank
from pgsolver.sources.interface import Parameters, merged
from pgsolver.sources.long_sentences import pieces_of
from pgsolver.trees.candidates import Candidate, Candidates, Span, bottom_up, cross, shifted

# A finer grammar's analysis of a forest; None if it has no tree there.
Refine = Callable[[Forest], Refinement | None]

LONGEST = 200  # words in one chart, whose time is cubic
_LARGEST_CHART = 3_000_000  # cells times symbols, at 40 bytes each; it binds where there are hundreds of tags


@dataclass(frozen=True)
class ChartParser:
    grammar: Grammar
    lexicon: Lexicon

    @classmethod
    def count(cls, treebank: Treebank) -> tuple[ChartParser, Derivations]:
        grammar, derivations = Grammar.count(treebank)
        return cls(grammar, Lexicon.of(treebank, grammar, derivations)), derivations

    def candidates(
        self,
        words: Sequence[str],
        tags: Sequence[Sequence[str]] | None,
        brackets: Iterable[Span],
        refine: Refine,
        pruning: float,
    ) -> Candidates:
        """Parse with `refine` inside the coarse edges whose posterior reaches `pruning`.

        Nothing crosses `brackets`; one that crosses an earlier one is ignored. A word whose given tags are all
        unknown is parsed as if untagged, and gets the first of them.
        """
        given = tags or [()] * len(words)
        allowed = [[self._tag_numbers[tag] for tag in choices if tag in self._tag_numbers] for choices in given]
        nested = uncrossed(brackets, len(words))
        pieces = pieces_of(words, nested, min(LONGEST, int((2 * _LARGEST_CHART / len(self.grammar.symbols)) ** 0.5)))
        spans: list[Candidate] = []
        best: list[Candidate] = []
        backed_off = len(pieces) > 1
        for start, end in pieces:
            inner = [(first - start, last - start) for first, last in nested if start <= first and last <= end]
            forest, analysis = self._analyse(words[start:end], allowed[start:end], inner, refine, pruning)
            backed_off |= analysis is None or analysis.backed_off
            found, chosen = decode(forest, analysis or Refinement(forest.posteriors(forest.weights)))
            spans += shifted(found, start)
            best += shifted(chosen, start)
        if backed_off and (root := self._missing_root(best, len(words))):
            spans.append(root)
            best.append(root)
        foreign = {place: choices[0] for place, choices in enumerate(given) if choices and not allowed[place]}
        return Candidates(tuple(words), retagged(spans, foreign), retagged(best, foreign), backed_off)

    def _analyse(
        self, words: Sequence[str], allowed: Sequence[list[int]], brackets: list[Span], refine: Refine, pruning: float
    ) -> tuple[Forest, Refinement | None]:
        spelt = [self.lexicon.spelling(word) for word in words]
        weights = self.lexicon.weights(spelt, allowed)
        if forest := parse_forest(self.grammar, spelt, weights, pruning, brackets):
            return forest, refine(forest)
        forest = parse_forest(self.grammar.glued, spelt, weights, pruning, brackets)
        assert forest, "the glued grammar covers every sentence"
        return forest, None

    def _missing_root(self, best: list[Candidate], length: int) -> Candidate | None:
        label = self.grammar.sentence_label
        if label is None or any(span.level and span.end - span.start == length for span in best):
            return None
        return Candidate(label, 0, length, 1)

    @cached_property
    def _tag_numbers(self) -> dict[str, int]:
        return {tag: number for number, tag in enumerate(self.grammar.tags)}

    def parameters(self) -> Parameters:
        return merged(self.grammar.parameters(), self.lexicon.parameters())

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> ChartParser:
        grammar = Grammar.from_parameters(parameters)
        return cls(grammar, Lexicon.from_parameters(parameters, len(grammar.tags)))


def uncrossed(brackets: Iterable[Span], length: int) -> list[Span]:
    """Those that lie in the sentence, and cross no earlier one."""
    kept: list[Span] = []
    for start, end in brackets:
        if 0 <= start < end <= length and not any(cross((start, end), other) for other in kept):
            kept.append((start, end))
    return kept


def retagged(spans: list[Candidate], tags: dict[int, str]) -> tuple[Candidate, ...]:
    """In tree order, with `tags` as the only ones of their words."""
    kept = [span for span in spans if span.level or span.start not in tags]
    kept += [Candidate(tag, position, position + 1, 0) for position, tag in tags.items()]
    return tuple(sorted(kept, key=bottom_up))
