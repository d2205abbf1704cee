"""The paper's baseline: for each vector of features, the transition that most often followed it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Self

from pgsolver.sources.interface import Parameters
from pgsolver.sources.transition.system import Arc, Configuration, Move, Transition, Valence
from pgsolver.sources.transition.word_classes import long_class
from pgsolver.trees.dependencies import DependencyTree, Token, universal

Vector = tuple[str, ...]


class Oracle:
    """Oracles 5 to 8 also see the dependents of the buffer's front; 3, 4, 7 and 8 see long word classes.

    The odd ones know only groups of relations: ``obl`` for ``obl:arg``.
    """

    def __init__(self, number: int, transitions: dict[Vector, Transition]) -> None:
        self.number = number
        self.transitions = transitions
        self._sees_front = number > 4
        self._long_classes = number in (3, 4, 7, 8)
        self._groups = number % 2 == 1

    @classmethod
    def train(cls, number: int, trees: Sequence[DependencyTree], derivations: Sequence[Sequence[Transition]]) -> Self:
        oracle = cls(number, {})
        counts: defaultdict[Vector, Counter[Transition]] = defaultdict(Counter)
        for tree, derivation in zip(trees, derivations, strict=True):
            configuration = Configuration(len(tree.tokens))
            # The configuration advances by the exact relations, since they decide which valences pair.
            for transition, vector in zip(derivation, oracle._vectors(tree.tokens, configuration), strict=False):
                counts[vector][oracle._coarsen(transition)] += 1
                configuration.apply(transition)
        oracle.transitions = {vector: seen.most_common(1)[0][0] for vector, seen in counts.items()}
        return oracle

    def derive(self, tokens: Sequence[Token], count: int) -> Iterator[tuple[Configuration, float]]:
        """One configuration: that in which the oracle knew no transition that was allowed."""
        configuration = Configuration(len(tokens))
        for vector in self._vectors(tokens, configuration):
            transition = self.transitions.get(vector)
            if transition is None or not configuration.allows(transition):
                break
            configuration.apply(transition)
        yield configuration, 1.0

    def _vectors(self, tokens: Sequence[Token], configuration: Configuration) -> Iterator[Vector]:
        """The features of a configuration, each time that it has advanced."""
        classes = [
            "",
            *[
                long_class(token.upos, token.xpos, token.features) if self._long_classes else token.upos
                for token in tokens
            ],
        ]
        leftmost: dict[int, Arc] = {}
        rightmost: dict[int, Arc] = {}
        seen = 0
        while not configuration.is_final:
            for arc in configuration.arcs[seen:]:
                leftmost[arc.head] = min(arc, leftmost.get(arc.head, arc), key=lambda arc: arc.dependent)
                rightmost[arc.head] = max(arc, rightmost.get(arc.head, arc), key=lambda arc: arc.dependent)
            seen = len(configuration.arcs)
            top, front = (words[-1] if words else 0 for words in (configuration.stack, configuration.buffer))
            heads = (top, front) if self._sees_front else (top,)
            arcs = [side.get(head) for head in heads for side in (leftmost, rightmost)]
            valences = [valence.polarity + self._name(valence.relation) for valence, _ in configuration.potential[-2:]]
            yield (
                classes[top],
                classes[front],
                *[f"{self._name(arc.relation)} {arc.sort.value}" if arc else "" for arc in arcs],
                *["", "", *valences][-2:],
            )

    def _name(self, relation: str) -> str:
        return universal(relation) if self._groups else relation

    def _coarsen(self, transition: Transition) -> Transition:
        valences = tuple(Valence(polarity, self._name(relation)) for polarity, relation in transition.valences)
        return transition._replace(relation=self._name(transition.relation), valences=valences)

    def parameters(self) -> Parameters:
        rows = [
            [list(vector), move.value, relation, anchor, [list(valence) for valence in valences]]
            for vector, (move, relation, anchor, valences) in self.transitions.items()
        ]
        return Parameters({"oracle": self.number, "transitions": rows}, {})

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        transitions = {
            tuple(vector): Transition(Move(move), relation, anchor, tuple(Valence(*valence) for valence in valences))
            for vector, move, relation, anchor, valences in parameters.values["transitions"]
        }
        return cls(parameters.values["oracle"], transitions)
