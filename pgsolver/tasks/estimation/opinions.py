"""What a model thinks of each bracket or arc of a tree, and of those that the tree lacks."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from pgsolver.sources.interface import ArcLimits, DependencySource
from pgsolver.tasks.evaluation.parseval import scored_bracket, scored_positions
from pgsolver.tasks.parsing.model import Model
from pgsolver.trees.arcs import arcs_of, best_arcs
from pgsolver.trees.dependencies import DependencyTree, Token, from_phrases, universal
from pgsolver.trees.labels.mapping import Mapping
from pgsolver.trees.sentence import Sentence

# A bracket or an arc, as it is scored: its label, and two places.
Link = tuple[str, int, int]


class Opinion(NamedTuple):
    """The links of the tree and of the model's own, and how many times the model expects each in the gold tree."""

    found: Counter[Link]
    own: Counter[Link]
    expected: dict[Link, float]
    tags: Sequence[str]


class Opinions(Protocol):
    """The model sees only the words, so that the tree's own tags cannot mislead it."""

    measure: str
    labels: frozenset[Hashable]

    def words(self, sentence: Sentence) -> list[str]: ...

    def __call__(self, sentence: Sentence) -> Opinion: ...


class BracketOpinions:
    """Brackets are those that `evaluate` scores, with the model's tags deciding what is punctuation."""

    measure = "F1"

    def __init__(self, model: Model, mapping: Mapping | None) -> None:
        self._model, self._view = model, replace(model.grammar.view, keep_empty=False).through(mapping)
        self.labels: frozenset[Hashable] = frozenset([*model.categories, *model.tags])

    def words(self, sentence: Sentence) -> list[str]:
        return [word.source.word or "" for word in self._view.normalise(sentence.tree).words] if sentence.tree else []

    def __call__(self, sentence: Sentence) -> Opinion:
        assert sentence.tree is not None
        tree, weights = self._view.normalise(sentence.tree), self._model.weights
        candidates = self._model.chart.candidates(self.words(sentence))
        candidates = weights.reweigh(candidates) if weights else candidates
        tags = sorted((tag for tag in candidates.best if not tag.level), key=lambda tag: tag.start)
        position = scored_positions([tag.label for tag in tags], self._view)
        offered = [(scored_bracket(span, position), span.score) for span in candidates.spans if span.level]
        return Opinion(
            Counter(filter(None, (scored_bracket(phrase, position) for phrase in tree.phrases))),
            Counter(filter(None, (scored_bracket(span, position) for span in candidates.best if span.level))),
            _summed((link, score) for link, score in offered if link),
            [word.label for word in tree.words],
        )


class ArcOpinions:
    """Relations lose their subtypes, as in the official LAS."""

    measure = "LAS"

    def __init__(self, model: Model) -> None:
        self._source = model.parser_as(DependencySource)
        self.labels: frozenset[Hashable] = frozenset(
            [*model.link_labels, *(tag for _, tag in self._source.tag_counts())]
        )

    def words(self, sentence: Sentence) -> list[str]:
        return [token.form for token in _dependencies(sentence).tokens] if sentence.tree else []

    def __call__(self, sentence: Sentence) -> Opinion:
        tree = _dependencies(sentence)
        can_tag = self._source.analyser is not None
        bare = DependencyTree(tuple(Token(token.form) if can_tag else Token(*token[:5]) for token in tree.tokens))
        arcs = self._source.arcs(bare, ArcLimits()).arcs
        found, own, offered = (
            [(universal(arc.relation), arc.head, arc.dependent) for arc in chosen]
            for chosen in (arcs_of(tree), best_arcs(arcs), arcs)
        )
        expected = _summed(zip(offered, (arc.score for arc in arcs), strict=True))
        tags = [token.upos for token in tree.tokens if can_tag and token.upos != "_"]
        return Opinion(Counter(found), Counter(own), expected, tags)


def _dependencies(sentence: Sentence) -> DependencyTree:
    assert sentence.tree is not None
    return sentence.dependencies or from_phrases(sentence.tree)


def _summed(scores: Iterable[tuple[Link, float]]) -> dict[Link, float]:
    sums: defaultdict[Link, float] = defaultdict(float)
    for link, score in scores:
        sums[link] += score
    return dict(sums)
