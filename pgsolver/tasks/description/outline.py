"""Which properties of a category are said in one sentence, under which topic, and in which order."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from pgsolver.grammar.government import government_of
from pgsolver.grammar.patterns import labels_of
from pgsolver.grammar.properties import (
    AGREEMENT,
    DEPENDENCY,
    EXCLUSION,
    LINEARITY,
    REQUIREMENT,
    SET_TYPES,
    UNIQUENESS,
    Property,
)
from pgsolver.trees.view import View

HEADS, ORDER, AGREEING, REQUIREMENTS, EXCLUSIONS, PUNCTUATION = TOPICS = (
    "heads",
    "order",
    "agreement",
    "requirements",
    "exclusions",
    "punctuation",
)
_TOPIC_OF = {
    DEPENDENCY: HEADS,
    AGREEMENT: AGREEING,
    REQUIREMENT: REQUIREMENTS,
    UNIQUENESS: EXCLUSIONS,
    EXCLUSION: EXCLUSIONS,
}
# An order that is at stake in this share of the phrases has a sentence of its own; beside the head word, in less.
_MAJOR, _MAJOR_BESIDE_HEAD = 0.05, 0.02

Group = list[Property]


def topic_of(prop: Property, view: View) -> str:
    """Punctuation says more of spelling than of grammar, so it has a topic apart, and that is the last."""
    if prop.type in SET_TYPES:
        return HEADS
    if any(map(view.tagset.is_punctuation, filter(None, (*labels_of(prop.source), *labels_of(prop.target))))):
        return PUNCTUATION
    return AGREEING if government_of(prop) else _TOPIC_OF.get(prop.type, ORDER)


def grouped(properties: Sequence[Property], phrases: int, view: View) -> Iterator[Group]:
    """Properties that can share a sentence. Within a group, those with the most cases come first."""
    groups: dict[object, Group] = defaultdict(list)
    exclusions = []
    for prop in sorted(properties, key=lambda prop: -(prop.support or 0)):
        major = _MAJOR_BESIDE_HEAD if any(map(view.kind.is_head, (prop.source, prop.target))) else _MAJOR
        is_major = prop.type is LINEARITY and (prop.support or 0) >= major * phrases > 0
        if prop.has_patterns or prop.comment or prop.feature or is_major:
            yield [prop]
        elif prop.type is EXCLUSION:
            exclusions.append(prop)
        else:
            shares_target = prop.type in (REQUIREMENT, UNIQUENESS) or view.kind.is_head(prop.target)
            groups[prop.type, shares_target, prop.target if shares_target else prop.source].append(prop)
    yield from groups.values()
    yield from _by_shared_label(exclusions)


def _by_shared_label(exclusions: Collection[Property]) -> Iterator[Group]:
    """An exclusion has no direction, so the label that is in the most of them becomes their source."""
    while exclusions:
        [(label, _)] = Counter(end for prop in exclusions for end in (prop.source, prop.target)).most_common(1)
        own = [prop for prop in exclusions if label in (prop.source, prop.target)]
        yield [prop if prop.source == label else replace(prop, source=label, target=prop.source) for prop in own]
        exclusions = [prop for prop in exclusions if label not in (prop.source, prop.target)]
