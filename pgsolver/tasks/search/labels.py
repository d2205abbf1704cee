"""The labels by which a query may name a node."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from pgsolver.errors import suggestion, warn
from pgsolver.grammar.patterns import CONTEXT_FEATURES, Pattern, labels_of
from pgsolver.tasks.search.attributes import each_value
from pgsolver.trees.labels.dependency_labels import POS, RELATION
from pgsolver.trees.labels.granularity import DEFAULT, MAX, MIN
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import View

Label = tuple[str, bool]  # This is a label as the file has it, and whether it is a phrase's.


def label_of(node: Node) -> Label:
    return node.source.label, bool(node.children)


@dataclass(frozen=True)
class Names:
    """If `exact`, a node has the one label that the view gives it.

    Otherwise it also has the finer ones, so that ``NP`` and ``NP-SBJ`` both name a subject; and in a dependency tree,
    either half of its label. Once a corpus has been read, `misc` has the names of its attributes in MISC.
    """

    view: View
    exact: bool
    misc: frozenset[str] = frozenset()

    def __reduce__(self) -> tuple[object, ...]:
        return Names, (self.view, self.exact, self.misc)

    @cached_property
    def of(self) -> Callable[[Label], frozenset[str]]:
        return lru_cache(1 << 16)(self._of)

    def _of(self, label: Label) -> frozenset[str]:
        view, (written, phrase) = self.view, label
        seen = view.phrase_label(written) if phrase else view.tag_label(written)
        if self.exact:
            return frozenset([seen])
        reading = view.readings(written)[0]
        if view.tagset.dependencies:
            levels = DEFAULT, POS, RELATION, MIN
            return frozenset([seen, *(view.tagset.project(reading, level, phrase=phrase) for level in levels)])
        finest = view.tagset.project(reading, MAX, phrase=phrase)
        return frozenset([seen, reading, finest, *(f"{seen}-{name}" for name in view.functions(written))])

    def of_category(self, label: Label) -> frozenset[str]:
        return (frozenset() if self.exact else self.of(label)) | {self.view.category_label(label[0])}

    def warn_of_unknown(self, seen: Collection[Label], categories: Iterable[str], children: Iterable[str]) -> None:
        """A misspelt label or feature would otherwise give a count that looks like an answer."""
        if not seen:
            return
        phrases = {name for label in seen if label[1] for name in self.of_category(label)}
        for name in categories:
            if name not in phrases:
                warn(f"no phrase has the category {name!r}: {_nearest(name, phrases)}")
        names, children = {name for label in seen for name in self.of(label)}, list(children)
        for name in dict.fromkeys(name for child in children for name in labels_of(child)):
            if name not in names:
                warn(f"nothing is labelled {name!r}: {_nearest(name, names)}")
        marked = self.features(seen)
        conditions = (each for child in children if isinstance(child, Pattern) for each in child.conditions)
        for feature, values, _ in dict.fromkeys(each for each in conditions if each.feature not in CONTEXT_FEATURES):
            if self.has_feature(seen, feature, CONTEXT_FEATURES) and feature not in self.misc:
                for value in (each for each in values if each not in marked[feature]):
                    warn(f"no word has {feature}={value}: {_nearest(value, marked[feature])}")

    def features(self, seen: Iterable[Label]) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        tags = (tag for tag, phrase in seen if not phrase)
        for feature, value in (pair for tag in tags for pair in each_value(self.view.all_features(tag))):
            found.setdefault(feature, set()).add(value)
        return found

    def has_feature(self, seen: Collection[Label], feature: str, others: Collection[str] = ()) -> bool:
        """If no word has it, this warns."""
        known = {*self.features(seen), *self.misc, *others}
        if seen and feature not in known:
            warn(f"no word has the feature {feature!r}" + (f": {_nearest(feature, known)}" if known else ""))
        return feature in known


def _nearest(name: str, known: Collection[str]) -> str:
    return suggestion(next((each for each in sorted(known) if each.lower() == name.lower()), name), known)
