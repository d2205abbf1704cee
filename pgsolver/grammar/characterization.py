"""The verdicts on a phrase."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pgsolver.grammar.category import Category, type_rank
from pgsolver.grammar.properties import EXCLUSION, Property
from pgsolver.trees.view import Features

_ALMOST_ALL = 1 - 1e-9


class Production(NamedTuple):
    """All that properties can see of a phrase. Only dependency needs the `head`, and only agreement and patterns
    the `features`.
    """

    category: str
    children: tuple[str, ...]
    head: int | None = None
    features: tuple[Features, ...] = ()


class Index(NamedTuple):
    """How grammatical a phrase or a sentence is, in counts and in weights of properties."""

    evaluated: int = 0
    violated: int = 0
    evaluated_weight: float = 0.0
    violated_weight: float = 0.0

    @property
    def plain(self) -> float | None:
        """Satisfied over evaluated; absent when nothing was evaluated."""
        return 1 - self.violated / self.evaluated if self.evaluated else None

    @property
    def weighted(self) -> float | None:
        """The same by weight. It stays below 1 even if all that is violated weighs nothing."""
        if not self.evaluated_weight:
            return None
        return min(1 - self.violated_weight / self.evaluated_weight, _ALMOST_ALL if self.violated else 1.0)

    @staticmethod
    def total(indices: Iterable[Index]) -> Index:
        return Index(*map(sum, zip(*indices, strict=True)))


@dataclass(frozen=True, eq=False)
class Characterization:
    """What a production satisfies and violates. `category` is None when the grammar does not describe it.

    `upheld` has the satisfied properties that were at stake. The other satisfied ones are the exclusions with one
    side present and the other absent: they run to hundreds a phrase, so they are listed only on demand.
    """

    production: Production
    category: Category | None
    upheld: tuple[Property, ...] = ()
    violated: tuple[Property, ...] = ()

    @property
    def present(self) -> list[str]:
        """The distinct labels of the children, and the category's patterns that they match."""
        children, features = self.production.children, self.production.features
        return self.category.present(children, features) if self.category else list(dict.fromkeys(children))

    @property
    def satisfied(self) -> list[Property]:
        if self.category is None:
            return []
        present = dict.fromkeys(self.present)
        exclusions = self.category.exclusions
        kept = [prop for label in present for other, prop in exclusions.get(label, {}).items() if other not in present]
        return sorted([*self.upheld, *kept], key=type_rank)

    @cached_property
    def index(self) -> Index:
        if self.category is None:
            return Index()
        excluding = [label for label in self.present if label in self.category.exclusions]
        count = sum(len(self.category.exclusions[label]) for label in excluding)
        weight = sum(self.category.exclusion_weights[label] for label in excluding)
        for prop in (*self.upheld, *self.violated):
            # A violated exclusion has both sides present, and was counted under each.
            times = -1 if prop.type is EXCLUSION else 1
            count += times
            weight += times * prop.weight
        violated_weight = sum(prop.weight for prop in self.violated)
        return Index(count, len(self.violated), max(weight, violated_weight), violated_weight)
