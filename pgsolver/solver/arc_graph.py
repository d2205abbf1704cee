"""Candidate arcs as variables: the constraints that make the chosen ones a tree, and each word's phrase as slots."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from pgsolver.grammar.patterns import FUNCTION, HAS, POS, SIDE, SISTER, WITH, Pattern
from pgsolver.grammar.productions import side_of, word_features
from pgsolver.grammar.properties import Property
from pgsolver.solver.circuit import FALSE, TRUE, Circuit, Literal, Outcome
from pgsolver.solver.encoding import Children, Slot
from pgsolver.trees.arcs import Arc
from pgsolver.trees.dependencies import DependencyTree, find_cycle, word_labels
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import View

_Pair = tuple[str, str]


class ArcGraph:
    """Arcs may cross. A cycle is ruled out only once a solution has had it, since few are ever tempting."""

    def __init__(self, circuit: Circuit, arcs: Iterable[Arc]) -> None:
        self.circuit = circuit
        self.chosen = {arc: circuit.variable() for arc in sorted(arcs)}
        self.above: defaultdict[int, list[Arc]] = defaultdict(list)
        self.below: defaultdict[int, list[Arc]] = defaultdict(list)
        for arc in self.chosen:
            self.above[arc.dependent].append(arc)
            self.below[arc.head].append(arc)
        for rivals in (*self.above.values(), self.below[0]):
            circuit.exactly_one(self.chosen[arc] for arc in rivals)

    def any(self, arcs: Iterable[Arc]) -> Literal:
        return self.circuit.any(self.chosen[arc] for arc in arcs)

    def solution(self, outcome: Outcome) -> list[Arc] | None:
        arcs = [arc for arc, literal in self.chosen.items() if outcome[literal]]
        heads = [arc.head for arc in arcs]
        is_tree = True
        while cycle := set(find_cycle(heads)):
            self.circuit.require(self.any(arc for word in cycle for arc in self.above[word] if arc.head not in cycle))
            heads[min(cycle) - 1], is_tree = 0, False
        return arcs if is_tree else None


class ArcPhrases:
    """What a view sees of a word's phrase in any tree of the graph, as `ProductionReader` does in one tree."""

    def __init__(self, graph: ArcGraph, sentence: DependencyTree, view: View) -> None:
        self._graph, self._circuit, self._tokens, self._view = graph, graph.circuit, sentence.tokens, view
        self._labels = cache(self._labels_in)

    def violated(self, head: int, prop: Property) -> Literal:
        """A word without dependents has no phrase, and violates nothing."""
        patterns = [end for end in (prop.source, prop.target) if isinstance(end, Pattern)]
        asked = {pair for pattern in patterns for pairs, _ in pattern.tests for pair in pairs}
        slots = [
            Slot(labels, TRUE if word == head else FALSE, self._values(word, head, asked, prop.feature))
            for word, labels in self._labels(head).items()
        ]
        return self._circuit.both(self._is_phrase(head), Children(self._circuit, slots).verdict(prop).violated)

    def _is_phrase(self, word: int) -> Literal:
        return self._graph.any(self._graph.below[word])

    def _head_label(self, word: int) -> str:
        return word_labels(self._tokens[word - 1], "")[2]

    def _labels_in(self, head: int) -> dict[int, dict[str, Literal]]:
        """The head and each word that may depend on it, in their order, with a literal for each label."""
        view, circuit = self._view, self._circuit
        found: defaultdict[int, dict[str, Literal]] = defaultdict(dict)
        found[head][view.tag_label(self._head_label(head))] = TRUE
        for arc in self._graph.below[head]:
            alone, phrase, _ = word_labels(self._tokens[arc.dependent - 1], arc.relation)
            ways = {view.tag_label(alone): TRUE}
            if view.phrase_label(phrase) not in ways:
                is_phrase = self._is_phrase(arc.dependent)
                ways = {view.tag_label(alone): ~is_phrase, view.phrase_label(phrase): is_phrase}
            for label, condition in ways.items():
                labels = found[arc.dependent]
                labels[label] = circuit.either(
                    labels.get(label, FALSE), circuit.both(self._graph.chosen[arc], condition)
                )
        return dict(sorted(found.items()))

    def _values(self, word: int, head: int, asked: set[_Pair], agreeing: str) -> dict[_Pair, Literal]:
        bearers: defaultdict[_Pair, list[Literal]] = defaultdict(list)
        for pair, literal in self._features(word, head, {name for name, _ in asked}):
            if pair in asked or pair[0] == agreeing:
                bearers[pair].append(literal)
        return {pair: self._circuit.any(literals) for pair, literals in bearers.items()}

    def _features(self, word: int, head: int, names: set[str]) -> Iterator[tuple[_Pair, Literal]]:
        """Each feature that a child may have, with a condition under which it does. Some are found only if named."""
        view, graph, token, label = self._view, self._graph, self._tokens[word - 1], self._head_label(word)
        wording = word_features(token.form, token.form if token.lemma == "_" else token.lemma)
        for pair in (
            *view.tag_features(label),
            *wording,
            (POS, view.category_label(label)),
            (SIDE, side_of(word, head)),
        ):
            yield pair, TRUE
        for arc in graph.above[word]:
            yield from (((FUNCTION, name), graph.chosen[arc]) for name in self._functions(arc))
        if not names.isdisjoint((HAS, WITH)):
            is_phrase = self._is_phrase(word)
            yield (WITH, key_of(token.form)), is_phrase
            for child, labels in self._labels(word).items():
                yield from (((HAS, name), is_phrase if child == word else literal) for name, literal in labels.items())
            for arc in graph.below[word]:
                yield (WITH, key_of(self._tokens[arc.dependent - 1].form)), graph.chosen[arc]
                yield from (((HAS, name), graph.chosen[arc]) for name in self._functions(arc))
        if SISTER in names:
            for sister, labels in self._labels(head).items():
                yield from (((SISTER, name), literal) for name, literal in labels.items() if sister != word)

    def _functions(self, arc: Arc) -> tuple[str, ...]:
        return self._view.functions(word_labels(self._tokens[arc.dependent - 1], arc.relation)[1])
