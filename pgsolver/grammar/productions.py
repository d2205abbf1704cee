"""The productions of a normalised tree."""

from collections.abc import Collection, Mapping

from pgsolver.grammar.characterization import Production
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.view import Features, View


def productions_of(
    normalised: Normalised, view: View, *, heads: bool, features: Collection[str] | None = ()
) -> list[Production]:
    """One per phrase. Each child has those `features` of its head word that are named; all of them for None."""
    category = view.category_label
    productions = [
        Production(
            category(phrase.source.label),
            tuple([child.label for child in phrase.children]),
            view.head(phrase) if heads else None,
        )
        for phrase in normalised.phrases
    ]
    if features is None or features:
        words = view.head_words(normalised)
        return [
            production._replace(features=_features(phrase, words, view, features))
            for production, phrase in zip(productions, normalised.phrases, strict=True)
        ]
    return productions


def _features(
    phrase: Node, words: Mapping[Node, Node], view: View, named: Collection[str] | None
) -> tuple[Features, ...]:
    borne = [view.tag_features(words.get(child, child).source.label) for child in phrase.children]
    return tuple(tuple(pair for pair in each if named is None or pair[0] in named) for each in borne)


def head_of(word: Node, view: View) -> tuple[str, str]:
    """The tag and the word by which a head names a lexicalised category."""
    return view.category(word), word.source.word or ""
