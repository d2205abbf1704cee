"""The classifier's choices, numbered for the search.

An action is a LocalLeft or LocalRight with its relation, or a Put together with the PutPotential of the word that it
uncovers. DistLeft and DistRight follow as soon as they can, and a word's valence decides whether its arc is an anchor.
So every derivation of n words has 2n actions, and the derivations in a beam compare fairly.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.transition.system import PUT, Configuration, Move, Transition, Valence

Bundle = tuple[Valence, ...]


class Actions:
    """Numbered so: a Put for each bundle of valences, the empty one first; the LocalLefts; the LocalRights.

    `depth` is the most valences that may wait in the potential.
    """

    def __init__(self, relations: Sequence[str], bundles: Sequence[Bundle], depth: int) -> None:
        self.relations = list(relations)
        self.bundles = list(bundles)
        self.depth = depth
        self._arcs = [Transition(move, name) for move in (Move.LOCAL_LEFT, Move.LOCAL_RIGHT) for name in relations]

    @classmethod
    def observed_in(cls, derivations: Iterable[Sequence[Transition]]) -> Actions:
        relations: set[str] = set()
        bundles: set[Bundle] = {()}
        depth = 2  # the features look at the last two
        for derivation in derivations:
            waiting = 0
            for move, relation, _, valences in derivation:
                if move in (Move.LOCAL_LEFT, Move.LOCAL_RIGHT):
                    relations.add(relation)
                elif valences:
                    bundles.add(valences)
                    waiting += sum(-1 if valence.opener else 1 for valence in valences)
                    depth = max(depth, waiting)
        return cls(sorted(relations) or ["dep"], sorted(bundles), depth)

    def __len__(self) -> int:
        return len(self.bundles) + len(self._arcs)

    @cached_property
    def table(self) -> NDArray[np.int64]:
        """Shape (bundles, 2 + longest): the relation that a bundle imposes on its word, or -1; then its valences.

        A valence that opens an arc is a positive number, its dual is the opposite, and 0 ends the row.
        """
        numbers: dict[Valence, int] = {}
        table = np.zeros((len(self.bundles), 2 + max(map(len, self.bundles))), np.int64)
        for row, bundle in zip(table, self.bundles, strict=True):
            row[0] = next((self.relations.index(valence.relation) for valence in bundle if valence.is_dependent), -1)
            for column, valence in enumerate(bundle, 1):
                number = numbers.setdefault(valence.opener or valence, len(numbers) + 1)
                row[column] = -number if valence.opener else number
        return table

    def encode(self, derivation: Iterable[Transition]) -> NDArray[np.int64]:
        """The actions of a derivation. The first one only uncovers the first word."""
        actions = [0]
        for move, relation, _, valences in derivation:
            if move is Move.PUT:
                actions.append(0)
            elif move is Move.PUT_POTENTIAL:
                actions[-1] = self.bundles.index(valences)
            elif move in (Move.LOCAL_LEFT, Move.LOCAL_RIGHT):
                first = len(self.bundles) + (move is Move.LOCAL_RIGHT) * len(self.relations)
                actions.append(first + self.relations.index(relation))
        return np.array(actions, np.int64)

    def replay(self, actions: Sequence[int]) -> Configuration:
        configuration = Configuration(len(actions) // 2)
        puts = len(self.bundles)
        anchored: set[int] = set()
        for step, action in enumerate(actions):
            if action >= puts:
                transition = self._arcs[action - puts]
                if anchored:
                    side = configuration.stack if transition.move is Move.LOCAL_LEFT else configuration.buffer
                    transition = transition._replace(anchor=side[-1] in anchored)
                configuration.apply(transition)
                continue
            if step:
                configuration.apply(PUT)
            if valences := self.bundles[action]:
                if any(valence.is_dependent for valence in valences):
                    anchored.add(configuration.current)
                configuration.apply(Transition(Move.PUT_POTENTIAL, valences=valences))
                while distant := configuration.distant_transition():
                    configuration.apply(distant)
        return configuration
