"""What matches are counted by: ``lemma`` of the match itself, or ``nsubj.number`` of one of its children."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.notation.reader import read_pattern
from pgsolver.grammar.patterns import CONTEXT_FEATURES, FUNCTION, LEMMA, POS, SIDE, WORD, Pattern, labels_of
from pgsolver.grammar.productions import contexts, side_of
from pgsolver.tasks.search.attributes import attributes_of, each_value
from pgsolver.tasks.search.labels import Label, Names, label_of
from pgsolver.tasks.search.matches import Hit
from pgsolver.trees.dependencies import HEAD
from pgsolver.trees.nodes import Node
from pgsolver.trees.sentence import Sentence

_NOT_FEATURES = (WORD, LEMMA, POS, FUNCTION, SIDE, "label", "category", "words", "children", "file", "value")


class Setting(NamedTuple):
    """The sentence that a match is in."""

    sentence: Sentence
    words: list[str]
    word_of: Callable[[Node], Node]


class Key:
    def __init__(self, text: str) -> None:
        child, dot, name = text.strip().rpartition(".")
        self._name = name.lower()
        try:
            self._child = read_pattern(child) if dot else None
        except PgsolverError as error:
            raise PgsolverError(f"cannot group by {text!r}: {error.cause}; write it like nsubj.number") from None
        if not name or (self._name == SIDE and not dot):
            raise PgsolverError(f"cannot group by {text!r}: write it like lemma, nsubj.number or obj.side")

    def value(self, hit: Hit, setting: Setting, names: Names) -> str | None:
        """If several children fit, their values are joined."""
        node = hit.node
        if self._name in ("file", "value"):
            return setting.sentence.file if self._name == "file" else hit.value
        if node is None or self._child is None:
            return None if node is None else self._of(node, setting, names)
        places = [place for place in range(len(node.children)) if self._fits(node, place, setting, names)]
        if self._name == SIDE:
            values: list[str | None] = [side_of(place, names.view.head(node)) for place in places]
        else:
            values = [self._of(node.children[place], setting, names) for place in places]
        return "|".join(dict.fromkeys(filter(None, values))) or None

    def warn_of_unknown(self, seen: Collection[Label], names: Names) -> None:
        names.warn_of_unknown(seen, (), [self._child] if self._child not in (None, HEAD) and self._child else [])
        names.has_feature(seen, self._name, _NOT_FEATURES)

    def _fits(self, phrase: Node, place: int, setting: Setting, names: Names) -> bool:
        child, view, wanted = phrase.children[place], names.view, self._child or ""
        labels = labels_of(wanted)
        if (
            labels
            and names.of(label_of(child)).isdisjoint(labels)
            and not (HEAD in labels and place == view.head(phrase))
        ):
            return False
        if not isinstance(wanted, Pattern):
            return True
        [context] = contexts(phrase, [place], setting.word_of, view, setting.sentence)
        marks = each_value(attributes_of(setting.word_of(child), setting.sentence, view))
        return Pattern((), wanted.conditions).matches(
            "", [*(pair for pair in marks if pair[0] not in CONTEXT_FEATURES), *context]
        )

    def _of(self, node: Node, setting: Setting, names: Names) -> str | None:
        view, word = names.view, setting.word_of(node)
        match self._name:
            case "word":
                return word.source.word
            case "lemma":
                return setting.sentence.lemma(word)
            case "pos":
                return view.category(word)
            case "label":
                return node.label
            case "category":
                return view.category(node)
            case "function":
                functions = view.functions(node.source.label)
                return "-".join(functions[:1] if view.kind.marks_heads else functions) or None
            case "words":
                return " ".join(setting.words[node.start : node.end])
            case "children":
                return " ".join(child.label for child in node.children) or None
        return attributes_of(word, setting.sentence, view).get(self._name)
