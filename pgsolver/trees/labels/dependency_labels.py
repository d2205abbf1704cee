"""The labels of a dependency tree read as phrases: ``NOUN/nsubj``, ``NOUN/head##Number=Sing##``."""

from collections.abc import Collection

from pgsolver.trees.dependencies import HEAD, split_label, universal
from pgsolver.trees.labels.hierarchy import TAG_TYPE, Hierarchy, LabelParts, parse_annotations

POS, RELATION = "pos", "relation"


class DependencyHierarchy(Hierarchy):
    """Types group parts of speech, which are their stems. A word and a phrase are labelled alike."""

    default_aliases = ("both",)

    def features(self, name: str | None = None) -> list[str]:
        return [POS, RELATION, *self.annotations.values()]

    def analyse(self, label: str, *, phrase: bool) -> LabelParts:
        pos, relation, features = split_label(label)
        kind = next((kind for kind in self.types.values() if pos in kind.stems), self.types[TAG_TYPE])
        if "/" not in label.partition("##")[0]:  # already reduced to one half, and nothing more can be taken
            return LabelParts(label, kind, pos, {}, (), (), pos == HEAD)
        return LabelParts(f"{pos}/{relation}", kind, pos, {}, (), parse_annotations(features), relation == HEAD)

    def respell(self, analysis: LabelParts, kept: Collection[str]) -> str:
        """With neither half asked for, the relation without its subtype remains."""
        if not analysis.core.startswith(f"{analysis.stem}/") or (POS in kept and RELATION in kept):
            return analysis.core
        relation = analysis.core[len(analysis.stem) + 1 :]
        if RELATION in kept:
            return relation
        return analysis.stem if POS in kept else universal(relation) or relation
