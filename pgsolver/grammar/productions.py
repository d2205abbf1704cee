"""The productions of a normalised tree."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from pgsolver.grammar.characterization import Production
from pgsolver.grammar.patterns import FUNCTION, HAS, LEMMA, POS, SIDE, SISTER, WITH, WORD, start_of
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import Features, View


def productions_of(
    normalised: Normalised, view: View, *, heads: bool, features: Collection[str] | None = ()
) -> list[Production]:
    """One per phrase. Each child has those `features` of its head word that are named; for None, all of them."""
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


def head_finder(view: View) -> Callable[[Node], Node]:
    """The word that heads a node. Heads are found only as they are asked for, and then remembered."""
    words: dict[Node, Node] = {}

    def word_of(node: Node) -> Node:
        passed = []
        while node.children and node not in words:
            passed.append(node)
            node = node.children[view.head(node)]
        word = words.get(node, node)
        for phrase in passed:
            words[phrase] = word
        return word

    return word_of


def contexts(
    phrase: Node, places: Iterable[int], word_of: Callable[[Node], Node], view: View, sentence: Sentence
) -> Iterator[list[tuple[str, str]]]:
    """The context features of the children at some places."""
    head, labels = view.head(phrase), Counter(child.label for child in phrase.children)
    for place in places:
        child = phrase.children[place]
        word, whole = word_of(child), whole_of(child, phrase, view)
        yield [
            *word_features(word.source.word or "", sentence.lemma(word)),
            *role_features(view, view.category(word), whole.source.label, side_of(place, head)),
            *child_features(whole, view),
            *((WITH, key_of(word_of(below).source.word or "")) for below in whole.children),
            *((SISTER, label) for label, count in labels.items() if count > (label == child.label)),
        ]


def whole_of(child: Node, phrase: Node, view: View) -> Node:
    """In a dependency tree the head word stands for its phrase, which has the relation and the dependents."""
    return phrase if view.kind.is_head(child.source.label) else child


def word_features(form: str, lemma: str) -> Features:
    """What patterns can ask about a child's head word."""
    return (WORD, key_of(form)), start_of(form), (LEMMA, key_of(lemma))


def role_features(view: View, pos: str, label: str, side: str) -> Features:
    """What patterns can ask about a child's part of speech, its place, and the functions in its own label."""
    return (POS, pos), (SIDE, side), *((FUNCTION, name) for name in view.functions(label))


def child_features(node: Node, view: View) -> Features:
    """What patterns can ask about the labels and the functions of a node's own children."""
    return tuple((HAS, name) for below in node.children for name in (below.label, *view.functions(below.source.label)))


def side_of(place: int, head: int) -> str:
    return "before" if place < head else "after" if place > head else "head"


def head_of(word: Node, view: View) -> tuple[str, str]:
    """The tag and the word by which a head names a lexicalised category."""
    return view.category(word), word.source.word or ""
