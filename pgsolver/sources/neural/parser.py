"""The neural sources. PyTorch is imported when one first parses, so a model opens without the extra."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.interface import (
    ArcLimits,
    DependencySource,
    Parameters,
    PhraseSource,
    ScoredTree,
    Source,
    Tags,
    merged,
)
from pgsolver.sources.latent.parser import LatentParser
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.morphology.tagging import Tag
from pgsolver.sources.neural.extra import require_extra
from pgsolver.sources.neural.heads import Heads
from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.trees.arcs import ArcCandidates, best_arcs, is_tree, with_chosen
from pgsolver.trees.candidates import Candidates, Span
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.pooling import pooled
from pgsolver.trees.surface import Written

if TYPE_CHECKING:
    from pgsolver.sources.neural.dependencies import ArcReader
    from pgsolver.sources.neural.phrases import PhraseReader

_LEAST_SCORE = 1e-12
_SENIORITY = 0.4  # The latent grammars count this much less than the network; tuned on MASC and CRAFT.


@dataclass(frozen=True, eq=False)
class NeuralSource(Source):
    heads: Heads

    batch_size: ClassVar[int] = 400  # The encoder is much faster when many sentences have the same length.

    @cached_property
    def reader(self) -> Any:
        require_extra()
        try:
            return self._new_reader()
        except (ValueError, LookupError) as error:
            raise PgsolverError(
                f"the neural model is damaged or incomplete ({error}); copy or train it again"
            ) from None

    @abstractmethod
    def _new_reader(self) -> Any: ...

    def prepare(self) -> None:
        require_extra()
        from pgsolver.sources.neural.encoder import prepared

        prepared(self.heads.encoder)

    def read_ahead(self, sentences: Iterable[Sequence[str]]) -> None:
        self.reader.read_ahead(sentences)

    def tuned(self, **changes: Any) -> Self:
        """The same heads, with their `encoder` under another name or in another folder."""
        return replace(self, heads=self.heads._replace(encoder=self.heads.encoder._replace(name=changes["encoder"])))


@dataclass(frozen=True, eq=False)
class NeuralPhraseParser(NeuralSource, PhraseSource):
    """The network knows words only by their vectors, so the tokeniser and the repairs ask its `partner`.

    That is a tag dictionary; or in a shipped model, the latent grammars, whose candidates are then pooled with its own.
    """

    partner: TagDictionary | LatentParser

    def _new_reader(self) -> PhraseReader:
        from pgsolver.sources.neural.phrases import PhraseReader

        return PhraseReader(self.heads)

    def candidates(self, words: Sequence[str], tags: Tags = None, *, brackets: Iterable[Span] = ()) -> Candidates:
        reader: PhraseReader = self.reader
        own = reader.candidates(words, tags, brackets := list(brackets))
        if isinstance(self.partner, TagDictionary) or own.backed_off:
            return own
        theirs = self.partner.candidates(words, tags, brackets=brackets)
        return own if theirs.backed_off else pooled([own, theirs], _SENIORITY)

    def knows(self, word: str) -> bool:
        return self.partner.knows(word)

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        if isinstance(self.partner, TagDictionary):
            return self.partner.tag_counts([tag for (tag,) in self.heads.tags])
        return self.partner.tag_counts()

    def parameters(self) -> Parameters:
        return merged(self.partner.parameters(), self.heads.parameters())

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        heads = Heads.from_parameters(parameters)
        if "grammars" in parameters.values:
            return cls(heads, LatentParser(parameters))
        return cls(heads, TagDictionary.from_parameters(parameters, len(heads.tags)))


@dataclass(frozen=True, eq=False)
class NeuralDependencyParser(NeuralSource, DependencySource):
    """The `analyser` finds the words and their lemmas. Given tags are kept, and the arcs do not depend on them."""

    analyser: Analyser

    scores_arcs: ClassVar[bool] = True

    def _new_reader(self) -> ArcReader:
        from pgsolver.sources.neural.dependencies import ArcReader

        return ArcReader(self.heads)

    def segment(self, text: str) -> list[Written]:
        return self.analyser.segmenter.segment(text)

    def arcs(self, sentence: DependencyTree, limits: ArcLimits) -> ArcCandidates:
        arcs, backed_off = self.reader.arcs([token.form for token in sentence.tokens], limits)
        return ArcCandidates(self._tagged(sentence), tuple(arcs), backed_off)

    def candidates(self, sentence: DependencyTree, count: int) -> list[ScoredTree]:
        """After the best tree come the likeliest that differ from it in one arc. Only the solver finds the best."""
        if not sentence.tokens:
            return [ScoredTree(sentence, 1.0)]
        found = self.arcs(sentence, ArcLimits())
        best = best_arcs(found.arcs)
        odds = {arc: arc.score / max(best[arc.dependent - 1].score, _LEAST_SCORE) for arc in found.arcs}
        trees = {best: 1.0}
        for arc in sorted(odds, key=lambda arc: -odds[arc]):
            if len(trees) < count and is_tree(other := (*best[: arc.dependent - 1], arc, *best[arc.dependent :])):
                trees.setdefault(other, min(odds[arc], 1.0))
        total = math.fsum(trees.values())
        return [ScoredTree(with_chosen(found.sentence, tree), weight / total) for tree, weight in trees.items()]

    def tag_probabilities(self, sentence: DependencyTree) -> list[float]:
        """That of each word's part of speech."""
        shares = np.exp(self.reader.tags([token.form for token in sentence.tokens]))
        kinds = np.array([upos for upos, _, _ in self.heads.tags])
        return [float(own[kinds == token.upos].sum()) for own, token in zip(shares, sentence.tokens, strict=True)]

    @cached_property
    def has_masked_model(self) -> bool:
        """Whether the encoder was saved with that head. If so, it is made ready."""
        require_extra()
        from pgsolver.sources.neural.masked import prepare_masked_model

        return prepare_masked_model(self.heads.encoder)

    def gains(self, pairs: Sequence[tuple[str, str]]) -> list[float]:
        """How much likelier the masked language model finds each second text than the first."""
        from pgsolver.sources.neural.masked import masked_model

        return masked_model(self.heads.encoder).gains(pairs) if pairs else []

    def _tagged(self, sentence: DependencyTree) -> DependencyTree:
        tokens, tagger = sentence.tokens, self.analyser.tagger
        if all((token.upos, token.xpos) != ("_", "_") for token in tokens):
            return sentence
        best = self.reader.tags([token.form for token in tokens]).argmax(axis=1).tolist()
        tagged = (
            tagger.tagged(token, Tag(*self.heads.tags[tag])) if token.upos == token.xpos == "_" else token
            for token, tag in zip(tokens, best, strict=True)
        )
        return replace(sentence, tokens=tuple(tagged))

    def knows(self, word: str) -> bool:
        return word in self.analyser.lexicon

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        return self.analyser.tag_counts()

    def parameters(self) -> Parameters:
        values, arrays = self.analyser.parameters()
        return merged(self.heads.parameters(), Parameters({"analyser": values}, arrays))

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        analyser = Analyser.from_parameters(Parameters(parameters.values["analyser"], parameters.arrays))
        return cls(Heads.from_parameters(parameters), analyser)
