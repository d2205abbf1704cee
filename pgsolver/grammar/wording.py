"""Properties in plain English."""

from collections.abc import Collection

from pgsolver.grammar.government import government_of
from pgsolver.grammar.paraphrase import Paraphraser
from pgsolver.grammar.patterns import ANY_LABEL
from pgsolver.grammar.properties import (
    ADJACENCY,
    AGREEMENT,
    CONSTITUENCY,
    DEPENDENCY,
    EXCLUSION,
    LINEARITY,
    OBLIGATION,
    REQUIREMENT,
    UNIQUENESS,
    Property,
    show_set,
)
from pgsolver.grammar.punctuation import label_in_words, some_label
from pgsolver.trees.labels.tagset import Tagset

_NAMELESS = Tagset("generic")
_RULES = {
    CONSTITUENCY: "every child is one of {members}",
    OBLIGATION: "some child is a possible head, one of {members}",
    UNIQUENESS: "{a} occurs at most once",
    LINEARITY: "every {a} comes before every {b}",
    ADJACENCY: "every {a} stands next to every {b}",
    REQUIREMENT: "{a} needs {b} as a sibling",
    EXCLUSION: "{a} and {b} do not occur together",
    DEPENDENCY: "{a} depends on {b}, which is the head",
    AGREEMENT: "{a} and {b} agree in {feature}",
}


def statement(prop: Property) -> str:
    """A property in a sentence, with the grammar's own labels."""
    where = "any phrase" if prop.category == ANY_LABEL else prop.category
    if prop.has_patterns:
        return f"In {where}, {Paraphraser(prop.category, _NAMELESS).clause([prop])}."
    name = label_in_words if prop.type in (LINEARITY, ADJACENCY) else some_label  # These two rules say "every".
    parts = {"a": name(prop.source), "b": name(prop.target), "members": show_set(prop.members)}
    return f"In {where}, {_RULES[prop.type].format(feature=prop.feature, **parts)}."


def remark_on(prop: Property) -> str:
    """A property's comment on one line, unless its statement has said that already."""
    government = government_of(prop)
    return "" if government and government.value else " ".join(prop.comment.split())


def evidence(prop: Property) -> str:
    """What the treebank showed of a property."""
    if prop.support is None:
        return "The grammar states it, without counts."
    exceptions = prop.exceptions
    phrases = prop.category + ("" if prop.support == 1 else "s")
    if prop.has_patterns:
        return f"It held in {round(prop.support - exceptions):,} of {round(prop.support):,} phrases of the treebank."
    if prop.type is EXCLUSION:
        chance = f"{prop.support:,.0f}" if prop.support >= 10 else f"{prop.support:.2g}"
        seen = f"{exceptions:,}" if prop.confidence else f"at least {chance}"
        return f"They met in {seen if exceptions else 'no'} {prop.category}s, where chance predicts {chance}."
    held = f"It held in {round(prop.support - exceptions):,} of {round(prop.support):,} {phrases}"
    if prop.members:
        return f"{held}."
    return f"{held} with {some_label(prop.source) if prop.type in (UNIQUENESS, REQUIREMENT) else 'both'}."


def why_not_pertinent(prop: Property, children: Collection[str]) -> str:
    needed = [prop.source] if prop.type in (UNIQUENESS, REQUIREMENT) else [prop.source, prop.target]
    if absent := [label_in_words(label) for label in needed if label not in children]:
        return "it has no " + " and no ".join(absent)
    return f"{label_in_words(prop.source)} and {label_in_words(prop.target)} are not both marked for {prop.feature}"
