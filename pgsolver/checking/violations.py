"""The first stage: what a sentence violates, and in which words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.patterns import CONTEXT_FEATURES, Pattern
from pgsolver.grammar.properties import Property
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.view import View


class Violation(NamedTuple):
    """`number` is the phrase's among those of `analysis.normalised`.

    `children` has the place in the sentence of each child's head word, and `words` those that the property is about.
    A word that has one of the `controllers` took its number from that other word.
    """

    analysis: Analysis
    number: int
    prop: Property
    children: Sequence[int]
    words: Sequence[int]
    controllers: Mapping[int, int]

    @property
    def phrase(self) -> Phrase:
        """The phrase that violates the property."""
        return Phrase(self.analysis.normalised.phrases[self.number], self.analysis.characterizations[self.number])

    @property
    def key(self) -> tuple[Property, frozenset[int]]:
        """What makes it the same violation in another tree of the same words."""
        return self.prop, frozenset(self.words)

    @property
    def features(self) -> set[str]:
        """The features of words that the property is about, such as "number"."""
        ends = (end for end in (self.prop.source, self.prop.target) if isinstance(end, Pattern))
        asked = {condition.feature for end in ends for condition in end.conditions if not condition.negated}
        return {self.prop.feature} if self.prop.feature else asked.difference(CONTEXT_FEATURES)

    def identity(self, sources: Sequence[int | None] | None = None) -> tuple[object, ...]:
        """Like `key`, but whatever the category. For reworded text, `sources` has each word's place as it was typed."""
        prop, words = self.prop, self.words if sources is None else [sources[word] for word in self.words]
        return prop.type, prop.source, prop.target, prop.feature, frozenset(words)


@dataclass(eq=False)
class Verdict:
    """A sentence with its violations. If it has any, `children` has the head word of each child of each phrase."""

    analysis: Analysis
    violations: list[Violation]
    children: list[list[int]]

    @property
    def tree(self) -> DependencyTree:
        """The sentence, if it is a dependency tree."""
        assert self.analysis.sentence.dependencies is not None
        return self.analysis.sentence.dependencies


def verdict_of(analysis: Analysis, view: View, controllers: Mapping[int, int] | None = None) -> Verdict:
    """List the violations of an analysis, from the lowest phrases up."""
    verdict = Verdict(analysis, [], [])
    if analysis.violates:
        heads = view.head_words(analysis.normalised)
        for number, phrase in enumerate(map(Phrase, analysis.normalised.phrases, analysis.characterizations)):
            verdict.children.append(children := [heads.get(child, child).start for child in phrase.node.children])
            for prop in phrase.violated:
                words = [children[place] for place in phrase.concerned(prop)] or [heads[phrase.node].start]
                verdict.violations.append(Violation(analysis, number, prop, children, words, controllers or {}))
    return verdict
