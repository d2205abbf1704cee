"""Telling the user, once, when the trees' labels are not the grammar's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from pgsolver.errors import warn
from pgsolver.formats.labels.mappings import shipped_mapping
from pgsolver.formats.labels.tagsets import guess_tagset
from pgsolver.formats.records import rounded_share
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_LISTED = 12


@dataclass
class LabelCounts:
    """Labels as the trees have them."""

    tags: Counter[str] = field(default_factory=Counter)
    phrases: Counter[str] = field(default_factory=Counter)

    @staticmethod
    def of(analyses: list[Analysis]) -> LabelCounts:
        tags = Counter([word.source.label for analysis in analyses for word in analysis.normalised.words])
        phrases = Counter([phrase.source.label for analysis in analyses for phrase in analysis.normalised.phrases])
        return LabelCounts(tags, phrases)

    def update(self, other: LabelCounts) -> None:
        self.tags.update(other.tags)
        self.phrases.update(other.phrases)


def warn_of_unknown_labels(
    labels: LabelCounts, grammar: Grammar, view: View, readings: Callable[[str], tuple[str, ...]]
) -> None:
    known = grammar.labels
    tags = Counter({tag: count for tag, count in labels.tags.items() if readings(tag)[0] not in known})
    phrases = Counter({each: count for each, count in labels.phrases.items() if view.phrase_label(each) not in known})
    if view.mapping is not None:
        unmapped = Counter({each: count for each, count in (tags + phrases).items() if not view.mapping.readings(each)})
        if unmapped:
            warn(f"the mapping {view.mapping.name} has no entry for: {_listed(unmapped)}")
        strange = Counter[str]()
        for label, count in (tags + phrases - unmapped).items():
            strange[f"{label} as {readings(label)[0] if label in tags else view.phrase_label(label)}"] += count
        if strange:
            warn(f"the mapping {view.mapping.name} gives readings that the grammar does not know: {_listed(strange)}")
    if 2 * tags.total() > labels.tags.total():
        share = f"{rounded_share(tags.total() / labels.tags.total(), 2):.0%}"
        finding = f"{share} of the words have a tag unknown to the grammar: {_listed(tags, 4)}"
        warn(f"the tagsets differ: {finding}. {_advice(labels, view)}")


def _advice(labels: LabelCounts, view: View) -> str:
    words = [Tree(tag, word="w") for tag, count in labels.tags.most_common(200) for _ in range(min(count, 5))]
    theirs = guess_tagset([Tree(label, words) for label, _ in labels.phrases.most_common(10)]).name
    ours = view.tagset.name
    if view.mapping is not None:
        return f"Check that the mapping {view.mapping.name} leads from the trees' tags to the grammar's ({ours})"
    if name := shipped_mapping(theirs, ours):
        return f"The trees look like {theirs} and the grammar is {ours}: pass --mapping {name}"
    guess = f"The trees look like {theirs} and the grammar is {ours}: pass" if theirs != ours else "Pass"
    return f"{guess} --mapping FILE with a table of tags, or a grammar induced from trees like these"


def _listed(counts: Counter[str], most: int = _LISTED) -> str:
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    rest = f" and {len(ranked) - most} more" if len(ranked) > most else ""
    return ", ".join(f"{label} ({count:,})" for label, count in ranked[:most]) + rest
