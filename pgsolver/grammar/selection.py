"""Parts of a grammar, by what users call them."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property, PropertyType


def category_named(grammar: Grammar, name: str) -> Category:
    if name not in grammar.categories:
        raise PgsolverError(f"the grammar has no category {name!r}: {suggestion(name, grammar.categories)}")
    return grammar.categories[name]


def type_named(name: str) -> PropertyType:
    try:
        return PropertyType(name)
    except ValueError:
        raise PgsolverError(f"there is no property type {name!r}: {suggestion(name, PropertyType)}") from None


def with_categories(grammar: Grammar, names: Iterable[str]) -> Grammar:
    categories = {name: category_named(grammar, name) for name in names}
    return replace(grammar, categories=categories, start=tuple(name for name in grammar.start if name in categories))


def with_properties(grammar: Grammar, keep: Callable[[Property], bool]) -> Grammar:
    categories = {
        name: replace(category, properties=tuple(filter(keep, category.properties)))
        for name, category in grammar.categories.items()
    }
    return replace(grammar, categories=categories)


def has_support(prop: Property, least: float) -> bool:
    """A property that was written, not induced, has no figure and always passes."""
    return prop.support is None or prop.support >= least


def plain_grammar(grammar: Grammar) -> Grammar:
    """The grammar that the same trees would have given without ``--lexicalize``."""
    return replace(grammar, categories=grammar.plain_categories, lexicalized=False, head_counts=None)
