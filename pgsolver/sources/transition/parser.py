"""The dependency parser: complete trees from the derivations of the classifier or of a baseline oracle."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol, Self

from pgsolver.errors import PgsolverError, warn
from pgsolver.sources.arrays import section, under
from pgsolver.sources.interface import (
    DependencySource,
    Parameters,
    ScoredTree,
)
from pgsolver.sources.morphology.analyser import Analyser
from pgsolver.sources.transition.classifier import Classifier
from pgsolver.sources.transition.oracles import Oracle
from pgsolver.sources.transition.system import Configuration
from pgsolver.trees.dependencies import DependencyTree, Token
from pgsolver.trees.spelling import fold
from pgsolver.trees.surface import Written

# Weights are stored under the hashes of their features, so any change to the features needs a new version.
# Version 2 has an analyser, and its guide sees folded words.
VERSION = 2

_MOST_DOUBTS = 3
_TAGGER_WEIGHT = 50.0  # A unit of the tagger's log odds is worth this much of the classifier's score.
_UNSPECIFIED = "dep"


class Guide(Protocol):
    """What chooses the transitions."""

    def derive(self, tokens: Sequence[Token], count: int) -> Iterator[tuple[Configuration, float]]:
        """Last configurations with their probabilities, best first; enough for `count` trees if it can."""

    def parameters(self) -> Parameters: ...


class TransitionParser(DependencySource):
    """Gives heads and relations to tagged words, and keeps every other column and line. A tree has one root.

    With an `analyser` it also reads raw text, and tags the words that have no tag. The guide has then learned to
    distrust tags, so a sentence that comes with its own goes to the `trusting` one, if there is one.
    """

    def __init__(
        self, guide: Guide, root_relation: str, analyser: Analyser | None = None, trusting: Classifier | None = None
    ) -> None:
        self.analyser, self.trusting = analyser, trusting
        self.guide = guide
        self.root_relation = root_relation
        self._warned = False

    def segment(self, text: str) -> list[Written]:
        if self.analyser is None:
            raise PgsolverError(
                "this model needs tagged words: give it CoNLL-U, or word/UPOS with --tagged; or train it again"
            )
        return self.analyser.segmenter.segment(text)

    def knows(self, word: str) -> bool:
        """A parser that only ever gets tagged words has no use for a vocabulary."""
        return self.analyser is None or word in self.analyser.lexicon

    def tag_counts(self) -> Mapping[tuple[str, str], int]:
        return self.analyser.tag_counts() if self.analyser else {}

    def parse(self, sentence: DependencyTree) -> DependencyTree:
        return self.candidates(sentence, 1)[0].tree

    def candidates(self, sentence: DependencyTree, count: int) -> list[ScoredTree]:
        is_tagged = all((token.upos, token.xpos) != ("_", "_") for token in sentence.tokens)
        return self.guided(sentence, count, self.trusting if is_tagged else None)

    def parse_all(self, sentences: Sequence[DependencyTree], count: int) -> list[list[ScoredTree]]:
        return [self.guided(sentence, count) for sentence in sentences]

    def guided(self, sentence: DependencyTree, count: int, guide: Guide | None = None) -> list[ScoredTree]:
        """By default under the guide for predicted tags, even if the words have tags."""
        if count < 1:
            raise PgsolverError(f"cannot give the {count} best trees: ask for 1 or more")
        if not sentence.tokens:
            return [ScoredTree(sentence, 1.0)]
        if self.analyser and any(token.upos == token.xpos == "_" for token in sentence.tokens):
            sentence = replace(sentence, tokens=self._tagged(self.analyser, sentence.tokens))
        elif not self._warned and all(token.upos == token.xpos == "_" for token in sentence.tokens):
            warn("a sentence has no part of speech in UPOS or XPOS; the parser does not tag, and needs them")
            self._warned = True
        found: dict[tuple[tuple[int, ...], tuple[str, ...]], float] = {}
        for configuration, probability in (guide or self.guide).derive(
            folded(sentence.tokens) if self.analyser else sentence.tokens, count
        ):
            found.setdefault(self._complete(*configuration.attachments()), probability)
            if len(found) == count:
                break
        return [ScoredTree(sentence.with_arcs(*arcs), probability) for arcs, probability in found.items()]

    def _tagged(self, analyser: Analyser, words: Sequence[Token]) -> tuple[Token, ...]:
        """Where the tagger is in doubt, a word takes its second part of speech if that gives a much better tree."""
        tokens, doubts = analyser.tagger.tag_with_doubts(words)
        if isinstance(self.guide, Classifier) and doubts:
            best = self.guide.score(folded(tokens))
            for place, token, log_odds in doubts[:_MOST_DOUBTS]:
                other = (*tokens[:place], token, *tokens[place + 1 :])
                if (score := self.guide.score(folded(other))) + _TAGGER_WEIGHT * log_odds > best:
                    tokens, best = other, score
        return tokens

    def _complete(self, heads: list[int], relations: list[str]) -> tuple[tuple[int, ...], tuple[str, ...]]:
        """An oracle may stop early: of the words without a head, that with most dependents then governs the others."""
        loose = [word for word, head in enumerate(heads, 1) if not head]
        root = max(loose, key=Counter(heads).__getitem__) if len(loose) > 1 else loose[0]
        for word in loose:
            heads[word - 1], relations[word - 1] = (0, self.root_relation) if word == root else (root, _UNSPECIFIED)
        return tuple(heads), tuple(relations)

    def tuned(self, **changes: Any) -> Self:
        """The same parser with another beam; an oracle has none."""
        values, arrays = self.parameters()
        return self.from_parameters(Parameters(values | changes, arrays))

    def parameters(self) -> Parameters:
        values, arrays = self.guide.parameters()
        values |= {"version": VERSION if self.analyser else 1, "root": self.root_relation}
        if self.trusting:
            trusting = self.trusting.parameters()
            values, arrays = values | {"trusting": trusting.values}, arrays | under("trusting", trusting.arrays)
        if self.analyser:
            own = self.analyser.parameters()
            return Parameters(values | {"analyser": own.values}, arrays | own.arrays)
        return Parameters(values, arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values = parameters.values
        if not 1 <= values["version"] <= VERSION:
            cause = f"the transition model has version {values['version']}, and this pgsolver reads up to {VERSION}"
            raise PgsolverError(f"{cause}; upgrade pgsolver or train the model again")
        if "oracle" in values:
            return cls(Oracle.from_parameters(parameters), values["root"])
        analyser = None
        if values["version"] > 1:
            analyser = Analyser.from_parameters(Parameters(values["analyser"], parameters.arrays))
        trusting = None
        if "trusting" in values:
            own = values["trusting"] | {"beam": values["beam"]}
            trusting = Classifier.from_parameters(Parameters(own, section("trusting", parameters.arrays)))
        return cls(Classifier.from_parameters(parameters), values["root"], analyser, trusting)


def folded(tokens: Sequence[Token]) -> list[Token]:
    """All that a guide reads of each word, in one spelling."""
    return [Token(fold(token.form), fold(token.lemma), token.upos, token.xpos, token.features) for token in tokens]
