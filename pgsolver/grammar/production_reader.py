"""The productions that one grammar sees: each child has only what its category's properties ask of its label."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import CONTEXT_FEATURES, HAS, LEMMA, POS, START, WITH, WORD, Pattern, labels_of
from pgsolver.grammar.productions import contexts, head_of, productions_of, word_features
from pgsolver.grammar.properties import DEPENDENCY, Property
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import Features, View

_REMEMBERED = 1 << 16


class _Asked:
    """The values of context features, and the morphological features, that some properties ask of one label.

    For None, it has what they ask of any.
    """

    def __init__(self, label: str | None, properties: Iterable[Property]) -> None:
        self.pairs: set[tuple[str, str]] = set()
        names: set[str] = set()
        for prop in properties:
            for end in (prop.source, prop.target):
                if end and (label is None or label in (labels_of(end) or [label])):
                    names.add(prop.feature)
                    self.pairs.update(*(pairs for pairs, _ in end.tests) if isinstance(end, Pattern) else ())
        names = (names | {name for name, _ in self.pairs}) - {""}
        self.morphology = names.difference(CONTEXT_FEATURES)
        self.of_anything = bool(names)
        self.of_tag = bool(self.morphology) or POS in names
        self.of_word = not names.isdisjoint((WORD, START, LEMMA))
        self.of_children = not names.isdisjoint((HAS, WITH))
        self.wording = lru_cache(_REMEMBERED)(self._wording)

    def _wording(self, form: str, lemma: str) -> Features:
        return tuple(pair for pair in word_features(form, lemma) if pair in self.pairs)


class _Shape(NamedTuple):
    """What follows from the labels of a phrase and its children. `unsettled` has the places of which more is asked,
    and `found` the production for each answer that has been met.
    """

    bare: Production
    head: int
    asked: dict[int, _Asked]
    unsettled: list[tuple[int, _Asked]]
    found: dict[Hashable, Production]


class ProductionReader:
    """The less that productions tell apart, the fewer of them the solver has to meet."""

    def __init__(self, grammar: Grammar, view: View) -> None:
        self._grammar, self._view = grammar, view
        self._has_heads = DEPENDENCY in grammar.counts
        self._shapes: dict[Hashable, _Shape] = {}
        self._remembered = 0
        self._properties: dict[str, list[Property]] = defaultdict(list)
        for prop in grammar.properties():
            if prop.feature or prop.has_patterns:
                self._properties[grammar.plain_name(prop.category)].append(prop)
        self._asked = cache(self._find_asked)

    def __call__(self, sentence: Sentence, normalised: Normalised) -> list[Production]:
        """One for each phrase."""
        grammar, view = self._grammar, self._view
        if self._properties:
            productions = self._with_features(sentence, normalised.phrases)
        else:
            productions = productions_of(normalised, view, heads=self._has_heads)
        if not grammar.lexicalized:
            return productions
        return [
            production._replace(category=grammar.category_name(production.category, *head_of(word, view)))
            for production, word in zip(productions, view.head_words(normalised).values(), strict=True)
        ]

    def _find_asked(self, category: str, label: str) -> _Asked:
        # Under a mapping, the solver may yet give the child another label.
        return _Asked(None if self._view.mapping else label, self._properties.get(category, ()))

    def _with_features(self, sentence: Sentence, phrases: Sequence[Node]) -> list[Production]:
        if self._remembered > _REMEMBERED:
            self._shapes, self._remembered = {}, 0
        words: dict[Node, Node] = {}
        productions = []
        for phrase in phrases:
            children = phrase.children
            labels = phrase.source.label, *[(child.label, child.source.label) for child in children]
            shape = self._shapes.get(labels) or self._shapes.setdefault(labels, self._shape(phrase))
            words[phrase] = words.get(children[shape.head], children[shape.head])
            answers: list[Hashable] = []
            for place, asked in shape.unsettled:
                word = words.get(children[place], children[place])
                if asked.of_tag:
                    answers.append(word.source.label)
                if asked.of_word:
                    form = word.source.word or ""
                    answers.append(asked.wording(form, sentence.lemma(word) if sentence.dependencies else form))
                if asked.of_children:
                    answers.append(self._answer(phrase, place, asked, words, sentence))
            if (production := shape.found.get(key := tuple(answers))) is None:
                production = shape.found[key] = self._production(phrase, shape, words, sentence)
                self._remembered += 1
            productions.append(production)
        return productions

    def _shape(self, phrase: Node) -> _Shape:
        view, labels = self._view, tuple(child.label for child in phrase.children)
        category, head = view.category_label(phrase.source.label), view.head(phrase)
        asked = {place: own for place, label in enumerate(labels) if (own := self._asked(category, label)).of_anything}
        unsettled = [(place, own) for place, own in asked.items() if own.of_tag or own.of_word or own.of_children]
        return _Shape(Production(category, labels, head if self._has_heads else None), head, asked, unsettled, {})

    def _production(self, phrase: Node, shape: _Shape, words: Mapping[Node, Node], sentence: Sentence) -> Production:
        features: list[Features] = [()] * len(phrase.children)
        for place, asked in shape.asked.items():
            features[place] = self._answer(phrase, place, asked, words, sentence)
        return shape.bare._replace(features=tuple(features))

    def _answer(
        self, phrase: Node, place: int, asked: _Asked, words: Mapping[Node, Node], sentence: Sentence
    ) -> Features:
        """Those features of a child that are asked about. `words` has the head word of each phrase below."""

        def word_of(node: Node) -> Node:
            return words.get(node, node)

        marks = self._view.tag_features(word_of(phrase.children[place]).source.label)
        [context] = contexts(phrase, [place], word_of, self._view, sentence) if asked.pairs else [[]]
        return *[pair for pair in marks if pair[0] in asked.morphology], *sorted(asked.pairs.intersection(context))
