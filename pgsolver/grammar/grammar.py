"""A Property Grammar: its categories, and how trees are normalised to meet it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property

from pgsolver.grammar.category import Category
from pgsolver.grammar.head_counts import HeadCounts
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.grammar.properties import AGREEMENT, Property, PropertyType, types_shown
from pgsolver.trees.results import Tabular
from pgsolver.trees.view import View

_CAVEAT = "Caveat: "


def caveats(comment: str) -> list[str]:
    """The lines of a grammar's comment that are to be repeated wherever the grammar is introduced."""
    return [line for line in map(str.strip, comment.splitlines()) if line.startswith(_CAVEAT)]


@dataclass(frozen=True)
class Grammar(Tabular):
    """`start` lists the categories that may span a sentence when a tree is searched for; empty allows any.

    A `lexicalized` grammar also has categories for heads, named like ``VP[VBZ]`` and ``VP[VBZ/encodes]``,
    and the `head_counts` by which suspect phrases are ranked. The `lexicon` says which tags a repair may give a word.
    """

    categories: Mapping[str, Category] = field(hash=False)
    view: View = field(default_factory=View)
    start: tuple[str, ...] = ()
    lexicalized: bool = False
    head_counts: HeadCounts | None = field(default=None, hash=False)
    comment: str = field(default="", compare=False)
    lexicon: Lexicon | None = field(default=None, hash=False)

    def __reduce__(self) -> tuple[object, ...]:
        return Grammar, tuple(getattr(self, each.name) for each in fields(self))  # without the indexes

    def __repr__(self) -> str:
        return f"<Grammar of {len(self.categories):,} categories and {sum(self.counts.values()):,} properties>"

    def properties(self) -> Iterator[Property]:
        for category in self.categories.values():
            yield from category.properties

    @cached_property
    def counts(self) -> Mapping[PropertyType, int]:
        """The number of properties of each type."""
        counts = Counter(prop.type for prop in self.properties())
        return {kind: counts[kind] for kind in types_shown(counts)}

    @cached_property
    def plain_categories(self) -> Mapping[str, Category]:
        """The categories that are labels of phrases, without those of particular heads."""
        return {name: each for name, each in self.categories.items() if self.plain_name(name) == name}

    @cached_property
    def labels(self) -> Mapping[str, int]:
        """Every label that the grammar knows, with its count as a child in the productions, commonest first."""
        counts: Counter[str] = Counter()
        for category in self.plain_categories.values():
            counts.update(dict.fromkeys((category.name, *category.labels), 0))
            for children, count in category.productions.items():
                for child in children:
                    counts[child] += count
        return dict(counts.most_common())

    @cached_property
    def features(self) -> frozenset[str]:
        """The features that agreement properties and patterns name."""
        named = {feature for feature, _ in self.tested}
        return frozenset(named | {prop.feature for prop in self.properties() if prop.type is AGREEMENT})

    @cached_property
    def tested(self) -> frozenset[tuple[str, str]]:
        """The values of features that patterns ask about."""
        patterns = (pattern for category in self.categories.values() for pattern in category.patterns)
        return frozenset(pair for pattern in patterns for pairs, _ in pattern.tests for pair in pairs)

    @cached_property
    def has_patterns(self) -> bool:
        return any(category.patterns for category in self.categories.values())

    def plain_name(self, name: str) -> str:
        return name.partition("[")[0] if self.lexicalized else name

    def category_name(self, label: str, head_tag: str, head_word: str) -> str:
        """The most specific category for a phrase: that of its head word, else of its head's tag, else its own."""
        for name in (word_category(label, head_tag, head_word), tag_category(label, head_tag)):
            if name in self.categories:
                return name
        return label


def tag_category(label: str, head_tag: str) -> str:
    return f"{label}[{head_tag}]"


def word_category(label: str, head_tag: str, head_word: str) -> str:
    return f"{label}[{head_tag}/{head_word.lower()}]"
