"""Properties: the independent constraints that describe a category."""

import enum
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from pgsolver.grammar.patterns import Pattern


class PropertyType(enum.StrEnum):
    CONSTITUENCY = "constituency"
    OBLIGATION = "obligation"
    UNIQUENESS = "uniqueness"
    LINEARITY = "linearity"
    ADJACENCY = "adjacency"
    REQUIREMENT = "requirement"
    EXCLUSION = "exclusion"
    DEPENDENCY = "dependency"
    AGREEMENT = "agreement"


CONSTITUENCY, OBLIGATION, UNIQUENESS, LINEARITY, ADJACENCY, REQUIREMENT, EXCLUSION, DEPENDENCY, AGREEMENT = PropertyType

CORE_TYPES = (CONSTITUENCY, OBLIGATION, UNIQUENESS, LINEARITY, ADJACENCY, REQUIREMENT, EXCLUSION)
SET_TYPES = frozenset({CONSTITUENCY, OBLIGATION})
UNORDERED_TYPES = frozenset({ADJACENCY, EXCLUSION, AGREEMENT})

SYMBOLS = {LINEARITY: "≺", ADJACENCY: "±", REQUIREMENT: "⇒", EXCLUSION: "⊗", DEPENDENCY: "⇝", AGREEMENT: "≈"}

_MEMBERS_SHOWN = 8

PropertyKey = tuple[str, PropertyType, str, str, str]


@dataclass(frozen=True, slots=True)
class Property:
    """One constraint on the children of `category`.

    Constituency and obligation have `members`; uniqueness has a `source`; the others relate `source` to `target`,
    and agreement names a `feature`. A source or a target may be a `Pattern`.
    `support` and `confidence` are absent from a property that was not induced.
    """

    category: str
    type: PropertyType
    source: str = ""
    target: str = ""
    members: tuple[str, ...] = field(default=(), hash=False)
    feature: str = ""
    support: float | None = field(default=None, hash=False)
    confidence: float | None = field(default=None, hash=False)
    given_weight: float | None = field(default=None, hash=False)
    comment: str = field(default="", compare=False, repr=False)

    @property
    def weight(self) -> float:
        """The weight that the grammar sets, or else the smoothed log-odds of satisfied to violated; never negative."""
        if self.given_weight is not None:
            return self.given_weight
        if self.support is None:
            return 1.0
        satisfied = self.support * (1.0 if self.confidence is None else self.confidence)
        return max(0.0, math.log((satisfied + 1) / (self.support - satisfied + 1)))

    @property
    def exceptions(self) -> int:
        """How often the treebank violated it."""
        return round((self.support or 0) * (1 - (1.0 if self.confidence is None else self.confidence)))

    @property
    def has_patterns(self) -> bool:
        return isinstance(self.source, Pattern) or isinstance(self.target, Pattern)

    @property
    def is_core(self) -> bool:
        """Whether the labels of a phrase's children alone decide it, so that it can be asked of any candidates."""
        return self.type in CORE_TYPES and not self.has_patterns

    @property
    def key(self) -> PropertyKey:
        """What makes two properties the same one, whatever their figures."""
        if self.type in UNORDERED_TYPES and self.target < self.source:
            return self.category, self.type, self.target, self.source, self.feature
        return self.category, self.type, self.source, self.target, self.feature

    @property
    def formula(self) -> str:
        """The property in symbols, for display: a long set is cut short."""
        if self.type in SET_TYPES:
            return f"{self.type} {show_set(self.members)}"
        if self.type is UNIQUENESS:
            return f"{self.type} {show_label(self.source)}"
        relation = f"{show_label(self.source)} {SYMBOLS[self.type]} {show_label(self.target)}"
        return f"{relation} in {self.feature}" if self.feature else relation

    def __str__(self) -> str:
        return f"{self.category}: {self.formula}"


def show_label(label: str) -> str:
    """A label in running text, where a bare punctuation tag would be lost."""
    return label if isinstance(label, Pattern) or any(character.isalnum() for character in label) else f'"{label}"'


def show_set(labels: Iterable[str]) -> str:
    shown = [show_label(label) for label in labels]
    if len(shown) > _MEMBERS_SHOWN + 1:
        shown[_MEMBERS_SHOWN:] = [f"… {len(shown) - _MEMBERS_SHOWN} more"]
    return "{" + ", ".join(shown) + "}"


def types_shown(used: Iterable[PropertyType]) -> list[PropertyType]:
    """The seven core types always, and the optional ones where they are used."""
    wanted = {*CORE_TYPES, *used}
    return [kind for kind in PropertyType if kind in wanted]
