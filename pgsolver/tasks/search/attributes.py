"""What a search sees of a word beyond a grammar's view: each value of a list, and the attributes in MISC."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from pgsolver.trees.nodes import Node
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

MISC = "misc-"  # With this before it, a name is that of MISC even if a feature or a key has it too.


def attributes_of(word: Node, sentence: Sentence, view: View) -> Mapping[str, str]:
    """By their names in lower case. A list such as ``Acc,Nom`` is kept whole."""
    tokens, marked = sentence.dependencies.tokens if sentence.dependencies else (), view.all_features(word.source.label)
    if word.start >= len(tokens) or tokens[word.start].misc == "_":
        return marked
    return {**misc_attributes(tokens[word.start].misc), **marked}


@lru_cache(1 << 14)
def misc_attributes(misc: str) -> dict[str, str]:
    """Each under its own name, and under that with the prefix."""
    pairs = (attribute.partition("=") for attribute in misc.split("|"))
    return {prefix + name.lower(): value for name, equals, value in pairs if equals for prefix in ("", MISC)}


def misc_names(sentences: Iterable[Sentence]) -> set[str]:
    """Those that these sentences have."""
    cells = {token.misc for sentence in sentences if sentence.dependencies for token in sentence.dependencies.tokens}
    return {name for cell in cells for name in misc_attributes(cell)}


def each_value(attributes: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """A list counts as each of its values, and as itself."""
    for name, value in attributes.items():
        yield from ((name, own) for own in dict.fromkeys([value, *value.split(",")]))
