"""The properties that a user means by ``NP: DT < NN``, ``DT < NN``, ``NP: linearity`` or ``linearity``."""

from dataclasses import replace

from pgsolver.errors import PgsolverError, suggestion, warn
from pgsolver.formats.grammars.notation.reader import read_properties
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property, PropertyType


def properties_named(grammar: Grammar, text: str) -> list[Property]:
    """Without a category, those of every category; "all" is every property."""
    category, rest = _split_category(grammar, text.strip())
    pool = [
        prop for prop in grammar.properties() if category in (None, prop.category, grammar.plain_name(prop.category))
    ]
    if rest == "all":
        found = pool
    elif rest in list(PropertyType):
        found = [prop for prop in pool if prop.type == rest]
    elif rest.isalpha():
        raise PgsolverError(f"there is no property type {rest!r}: {suggestion(rest, [*PropertyType, 'all'])}")
    else:
        keys = {prop.key[1:] for prop in _read(grammar, rest)}
        found = [prop for prop in pool if prop.key[1:] in keys]
    if not found:
        where = f" --category {category}" if category else ""
        raise PgsolverError(f"the grammar has no property {text!r}: `pgsolver grammar show GRAMMAR{where}` lists them")
    return found


def _split_category(grammar: Grammar, text: str) -> tuple[str | None, str]:
    # Labels may hold colons too, so only a category's name can come before this one.
    for colon in (place for place, character in enumerate(text) if character == ":"):
        if (name := text[:colon].strip()) in grammar.categories:
            return name, text[colon + 1 :].strip()
    return None, text


def _read(grammar: Grammar, text: str) -> list[Property]:
    try:
        return read_properties(text, "")
    except PgsolverError as error:
        name, colon, _ = text.partition(": ")
        if colon and " " not in name:
            raise PgsolverError(
                f"the grammar has no category {name!r}: {suggestion(name, grammar.categories)}"
            ) from None
        raise PgsolverError(f"cannot read the property {text!r}: {error.cause}; write it like 'NP: DT < NN'") from None


def with_property(grammar: Grammar, text: str) -> Grammar:
    """With a property that a user names in full, such as ``NP: DT < NN``, if its category lacks it."""
    name, rest = _split_category(grammar, text.strip())
    if name is None or rest.isalpha():
        return grammar
    category = grammar.categories[name]
    known = {prop.key for prop in category.properties}
    new = [prop for each in _read(grammar, rest) if (prop := replace(each, category=name)).key not in known]
    if not new or any(prop.members for prop in new):
        return grammar
    warn(f"the grammar has no property {text!r}, so it is added for this question")
    extended = replace(category, properties=(*category.properties, *new))
    return replace(grammar, categories={**grammar.categories, name: extended})
