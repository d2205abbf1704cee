"""A treebank's labels: how they decompose, which are punctuation, and which child heads a phrase."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from pgsolver.errors import PgsolverError
from pgsolver.trees.labels.dependency_labels import DependencyHierarchy
from pgsolver.trees.labels.granularity import DEFAULT, MIN, Granularity
from pgsolver.trees.labels.heads import HeadRules
from pgsolver.trees.labels.hierarchy import PUNCTUATION_TYPE, Hierarchy, LabelParts

_CACHE = 1 << 14
# Common names, German's `$.` and `$LRB`, and marks that are their own tags, though not signs like `$` or `%`.
_LIKELY_PUNCTUATION = re.compile(
    r"(?:PUNCT?|PONCT|PUNT|PU|PCT|INTERP|HYPH|NFP|yy[A-Z]+|\$[.,(\[]|\$?[-*]?[LR][RSC]B[-*]?|[^\w$#%&*+=<>@]+)(?:-.*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Tagset:
    """`definition` is the content of a tagset file. Without one, the tagset is the generic one."""

    name: str
    definition: Mapping[str, Any] = field(default_factory=dict, hash=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Tagset, (self.name, self.definition)  # without the caches

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return (DependencyHierarchy if self.dependencies else Hierarchy)(self.definition)

    @property
    def dependencies(self) -> bool:
        """Whether the labels are those of dependency trees read as phrases."""
        return bool(self.definition.get("dependencies"))

    @property
    def has_head_rules(self) -> bool:
        return self.dependencies or bool(self.definition.get("heads"))

    @property
    def core_granularity(self) -> str:
        """That of a core grammar. Where tags are rich, it is better to have their features as conditions."""
        return str(self.definition.get("core-granularity", MIN if self.dependencies else DEFAULT))

    def name_of(self, label: str) -> str | None:
        """What a linguist calls a label, such as "determiner". A function tag goes with its hyphen."""
        name: str | None = self.definition.get("names", {}).get(label)
        return name

    def labels_in_role(self, role: str) -> Sequence[str]:
        """The labels of a subject, an object, the phrases `through` which a clause reaches, or coordination."""
        labels: Sequence[str] = self.definition.get("roles", {}).get(role, ())
        return labels

    def is_punctuation(self, tag: str) -> bool:
        return self._is_punctuation(self._analyse(tag, phrase=False))

    def is_of_type(self, tag: str, types: Collection[str]) -> bool:
        """Whether a tag belongs to one of the named types, such as ``noun``, or to one below them."""
        return any(name in types for name in self._analyse(tag, phrase=False).type.lineage)

    def features(self, label: str, *, phrase: bool) -> Mapping[str, str]:
        """The morphological features that a label marks. A form that fits several values joins them with commas."""
        analysis = self._analyse(label, phrase=phrase)
        names, values = self.hierarchy.annotations, analysis.type.values
        annotated = {names.get(key, key): value for key, value in analysis.annotations}
        return annotated | {name: values[name].get(mark, mark) for name, mark in analysis.marks.items()}

    def check_granularity(self, text: str) -> str:
        """The canonical spelling of a granularity; an error if it does not fit this tagset."""
        return str(self._granularity(text))

    def project(self, label: str, granularity: str, *, phrase: bool) -> str:
        """The label reduced to a granularity. Projecting twice changes nothing more."""
        return self._granularity(granularity).project(self._analyse(label, phrase=phrase))

    def category(self, label: str, granularity: str) -> str:
        """The category of a phrase. In a dependency tree that is its part of speech, whatever it is to its parent."""
        if self.dependencies:
            return self._analyse(label, phrase=True).stem
        return self.project(label, granularity, phrase=True)

    def head(self, label: str, children: Sequence[str]) -> int:
        """The index of the head child. Labels may be original or projected."""
        return self._head_rules.head(self._analyse(label, phrase=True), [self._child(child) for child in children])

    def _is_punctuation(self, analysis: LabelParts) -> bool:
        if "punctuation" in self.definition:
            return PUNCTUATION_TYPE in analysis.type.lineage
        return not analysis.known and _LIKELY_PUNCTUATION.fullmatch(analysis.core) is not None

    @cached_property
    def _analyse(self) -> Callable[..., LabelParts]:
        return lru_cache(_CACHE)(self.hierarchy.analyse)

    @cached_property
    def _child(self) -> Callable[[str], LabelParts]:
        return lru_cache(_CACHE)(self.hierarchy.analyse_either)

    @cached_property
    def _head_rules(self) -> HeadRules:
        def minor(child: LabelParts) -> bool:
            return child.core == "-NONE-" or self._is_punctuation(child)

        return HeadRules(self.definition.get("heads", {}), self.hierarchy, minor)

    @cached_property
    def _granularity(self) -> Callable[[str], Granularity]:
        def parse(text: str) -> Granularity:
            try:
                return Granularity.parse(text, self.hierarchy)
            except PgsolverError as error:
                raise PgsolverError(f"granularity {text!r} with tagset {self.name}: {error.cause}") from None

        return lru_cache(64)(parse)
