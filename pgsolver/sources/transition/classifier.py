"""The trained classifier: a linear model over whole derivations, searched with a beam."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.arrays import Floats
from pgsolver.sources.interface import Parameters
from pgsolver.sources.transition.actions import Actions
from pgsolver.sources.transition.beam import Beam, Integers, Inventory, derivation, search
from pgsolver.sources.transition.features import MARKERS, compile_templates, encode_words
from pgsolver.sources.transition.system import WIDEST_BEAM, Configuration, Valence
from pgsolver.sources.transition.weights import Table, Weights
from pgsolver.trees.dependencies import Token, universal

# In the units of the weights.
MARGIN = 20.0  # the lead over each mistake that training asks for
_THRESHOLD = 2.5 * MARGIN  # a state this far behind the best seldom recovers
_TEMPERATURE = MARGIN  # makes the best tree's probability about its chance of being right


def inventory(actions: Actions) -> Inventory:
    markers = np.array([universal(relation) in MARKERS for relation in actions.relations])
    return Inventory(actions.table, markers, actions.depth)


class Classifier:
    def __init__(self, actions: Actions, weights: Weights, width: int, is_rounded: bool = False) -> None:
        self.is_rounded = is_rounded
        self._search = lru_cache(8)(self._searched)  # The tags that score best are then parsed without a second search.
        self.actions = actions
        self.weights = weights
        self.width = width
        self._templates = compile_templates()[0]
        self._inventory = inventory(actions)

    @cached_property
    def _table(self) -> Table:
        return Table.of(self.weights)

    def _searched(self, tokens: tuple[Token, ...], count: int) -> tuple[Integers, Floats]:
        beam = Beam(self.width, _THRESHOLD) if count == 1 else Beam(max(self.width, 2 * count), np.inf)
        states, totals, _ = search(encode_words(tokens), self._templates, self._table, self._inventory, beam)
        return states, totals

    def score(self, tokens: Sequence[Token]) -> float:
        """That of the best derivation."""
        return float(self._search(tuple(tokens), 1)[1][-1, 0])

    def derive(self, tokens: Sequence[Token], count: int) -> Iterator[tuple[Configuration, float]]:
        """The last configurations, best first, with their probabilities among those that the search kept."""
        states, totals = self._search(tuple(tokens), count)
        odds = np.exp((totals[-1] - totals[-1, 0]) / _TEMPERATURE)
        steps = 2 * len(tokens)
        for rank in range(np.isfinite(totals[-1]).sum()):
            path = derivation(states, steps * totals.shape[1] + rank, steps)
            yield self.actions.replay(path[1].tolist()), float(odds[rank] / odds.sum())

    def parameters(self) -> Parameters:
        actions = self.actions
        bundles = [[list(valence) for valence in bundle] for bundle in actions.bundles]
        values = {"relations": actions.relations, "bundles": bundles, "depth": actions.depth, "beam": self.width}
        return Parameters(values, self.weights.packed() if self.is_rounded else self.weights._asdict())

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values, arrays = parameters
        bundles = [tuple(Valence(*valence) for valence in bundle) for bundle in values["bundles"]]
        actions = Actions(values["relations"], bundles, int(values["depth"]))
        weights = Weights.unpacked(arrays)
        classifier = cls(actions, weights, int(values["beam"]), "gaps" in arrays)
        # Compiled code does not check its indices.
        if not (
            [array.dtype.name for array in weights] == ["uint32", "uint16", "uint16", "float16"]
            and all(array.ndim == 1 for array in weights)
            and len(weights.keys) == len(weights.counts)
            and weights.counts.sum() == len(weights.classes) == len(weights.values)
            and weights.classes.max(initial=0) < len(actions) + 3
            and np.isfinite(weights.values).all()
            and actions.relations
            and bundles[:1] == [()]
            and len(actions.table)
            and 2 <= actions.depth <= 10_000
            and 1 <= classifier.width <= WIDEST_BEAM
        ):
            raise PgsolverError("the model's weights do not fit together")
        return classifier
