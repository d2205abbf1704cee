"""The properties that decide which child sequences a category allows, indexed for reasoning about them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from pgsolver.grammar.properties import (
    ADJACENCY,
    CONSTITUENCY,
    CORE_TYPES,
    EXCLUSION,
    LINEARITY,
    OBLIGATION,
    REQUIREMENT,
    UNIQUENESS,
    UNORDERED_TYPES,
    Property,
    PropertyType,
)

Links = dict[str, dict[str, Property]]

# Labels that have to occur, each with the requirement that brought it in; None for those that were given.
Closure = dict[str, Property | None]


class Required(NamedTuple):
    """Labels with all that they require. If they cannot occur together, `clash` has the properties that forbid it."""

    labels: Closure
    clash: list[Property] | None = None


class PropertyIndex:
    """Properties come and go in constant time. Those that speak of heads, features or words are ignored."""

    def __init__(self, properties: Iterable[Property]) -> None:
        self._links: dict[PropertyType, Links] = {kind: defaultdict(dict) for kind in CORE_TYPES}
        self.requires, self.excludes = self._links[REQUIREMENT], self._links[EXCLUSION]
        self.precedes, self.touches = self._links[LINEARITY], self._links[ADJACENCY]
        self._allowed: frozenset[str] | None = None
        for prop in properties:
            if prop.is_core:
                self.add(prop)

    def add(self, prop: Property) -> None:
        self._links[prop.type][prop.source][prop.target] = prop
        if prop.type in UNORDERED_TYPES:
            self._links[prop.type][prop.target][prop.source] = prop
        elif prop.type is CONSTITUENCY:
            self._allowed = frozenset(prop.members)

    def remove(self, prop: Property) -> None:
        del self._links[prop.type][prop.source][prop.target]
        if prop.type in UNORDERED_TYPES:
            del self._links[prop.type][prop.target][prop.source]
        elif prop.type is CONSTITUENCY:
            self._allowed = None

    @property
    def constituency(self) -> Property | None:
        return self._links[CONSTITUENCY][""].get("")

    @property
    def obligation(self) -> Property | None:
        return self._links[OBLIGATION][""].get("")

    def uniqueness(self, label: str) -> Property | None:
        return self._links[UNIQUENESS][label].get("")

    def order_among(self, labels: Collection[str]) -> list[Property]:
        """The linearity and adjacency properties between these labels."""
        return [
            prop
            for label in labels
            for links in (self.precedes[label], self.touches[label])
            for other in labels
            if (prop := links.get(other)) and prop.source == label
        ]

    def closure(self, labels: Iterable[str], banned: Collection[str] = ()) -> Required:
        """The requirement closure, breadth first so that the reasons given are short."""
        closure: Closure = {}
        queue: list[tuple[str, Property | None]] = [(label, None) for label in labels]
        for label, cause in queue:
            if label in closure:
                continue
            closure[label] = cause
            if self._allowed is not None and label not in self._allowed:
                return Required(closure, [*required_by(closure, [label]), self._links[CONSTITUENCY][""][""]])
            if label in banned:
                return Required(closure, list(required_by(closure, [label])))
            excluded = self.excludes[label]
            for other in closure if excluded else ():
                if other in excluded:
                    return Required(closure, [*required_by(closure, [other, label]), excluded[other]])
            queue += self.requires[label].items()
        return Required(closure)

    def headed(self, labels: Iterable[str], banned: Collection[str] = ()) -> bool:
        """Whether a phrase could hold these labels and a head, were their order free."""
        closure, clash = self.closure(labels, banned)
        if clash is not None or self.obligation is None:
            return clash is None
        return any(self.closure([*closure, head], banned).clash is None for head in self.obligation.members)


def required_by(closure: Closure, labels: Iterable[str]) -> Iterator[Property]:
    """The chains of requirements that lead from the given labels of a closure to these."""
    for label in labels:
        cause = closure[label]
        while cause is not None:
            yield cause
            cause = closure[cause.source]
