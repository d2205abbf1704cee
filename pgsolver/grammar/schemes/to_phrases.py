"""A scheme that turns dependency trees into phrase structure."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple

from pgsolver.errors import suggestion
from pgsolver.grammar.schemes.moves import Move
from pgsolver.grammar.schemes.projection import (
    CORE,
    FUNCTION,
    KINDS,
    MERGE,
    PHRASE,
    Layer,
    Member,
    Projection,
    Role,
    project,
)
from pgsolver.grammar.schemes.rules import Rules, SchemeError, check_format, label, read_test, table
from pgsolver.grammar.schemes.words import Word, WordClasses, heads_of, set_heads
from pgsolver.trees.dependencies import DependencyTree, Token, projective_heads
from pgsolver.trees.tree import WORD, Tree
from pgsolver.trees.walks import postorder

_SECTIONS = dict.fromkeys(("classes", "moves", "tags", "categories", "layers", "dependents"), dict)
_KEYS = {"format": int, "description": str, "script": str, **_SECTIONS}
_NOT_IN_ANNOTATION = re.compile(r"[\s#|=()]")


class Bracketing(NamedTuple):
    """A tree, with how many of its arcs crossed others, and the relation of each word that no rule names."""

    tree: Tree
    lifted: int
    uncovered: list[str]


class PhraseScheme:
    """`definition` is the content of its file. docs/conversion.md describes the sections."""

    def __init__(self, definition: Mapping[str, Any]) -> None:
        check_format(definition)
        self.definition = table(definition, _KEYS)
        self._classes = WordClasses(definition)
        values_of = self._classes.values_of
        self._moves = Rules(definition, "moves", values_of, Move.read, complete=False)
        self._tags, self._categories = (Rules(definition, name, values_of, label) for name in ("tags", "categories"))
        self._layers = [self._layer(*entry) for entry in definition.get("layers", {}).items()]
        kinds = [layer.kind for layer in self._layers]
        if kinds[:1] != [CORE] or CORE in kinds[1:] or kinds[-1] != MERGE or self._layers[-1].when:
            raise SchemeError(
                f'the first layer must be the only "{CORE}", and the last a "{MERGE}" for all words', "layers"
            )
        self._roles = Rules(definition, "dependents", values_of, self._role)
        self._named = frozenset[str]().union(*(test.labels for test, _ in self._roles.rules))

    def __reduce__(self) -> tuple[object, ...]:
        return PhraseScheme, (self.definition,)

    def tag(self, token: Token, previous: str) -> str:
        """That of a word taken alone, after the word `previous`."""
        return self._tags(Word(token, 1, previous, self._classes))

    def is_in_script(self, word: str) -> bool:
        """A scheme that names no script is for any."""
        script = self.definition.get("script", "").upper()
        return any(unicodedata.name(letter, "").startswith(script) for letter in word)

    def _layer(self, name: str, value: object) -> Layer:
        entry = table(value, {"kind": str, "label": str, "when": str}, "layers", name)
        if (kind := entry.get("kind", "")) not in KINDS:
            raise SchemeError(f"the layer {name} has no kind {kind!r}: {suggestion(kind, KINDS)}", "layers", name)
        when = read_test(entry["when"], self._classes.values_of, "layers", name) if "when" in entry else None
        needs_label = kind in (PHRASE, FUNCTION) or "label" in entry
        return Layer(name, kind, label(entry.get("label", ""), "layers", name) if needs_label else "", when)

    def _role(self, value: object, *keys: str) -> Role:
        entry = table(value, {"layer": str, "function": str, "wraps": str, "bare": bool}, *keys)
        ranks = {layer.name: rank for rank, layer in enumerate(self._layers)}
        if (name := entry.get("layer")) is not None and name not in ranks:
            raise SchemeError(f"there is no layer {name!r}: {suggestion(name, ranks)}", *keys)
        return Role(
            ranks.get(name or ""), entry.get("function", ""), entry.get("wraps", "").split(), entry.get("bare", False)
        )

    def __call__(self, dependencies: DependencyTree, features: bool = False) -> Bracketing:
        """With `features`, a tag is followed by its word's lemma and features, between ``##`` and ``##``.

        A word whose arc crosses another is lifted to its nearest ancestor that dominates all the words between them.
        """
        words = self._classes.words(dependencies)
        set_heads(words, lifted := projective_heads(dependencies.heads))
        for test, move in self._moves.rules:
            move.apply(test, words)
        set_heads(words, projective_heads(heads_of(words)))
        for word in words:
            word.tag = self._tags(word)
        roots, built = [word for word in words if word.head is None], dict[Word, Projection]()
        for word in postorder(roots, lambda word: word.dependents):
            leaf = Tree(word.tag + _annotation(word.token) * features, word=word.token.form, kind=WORD)
            members = [Member.of(own, self._roles(own), built.pop(own)) for own in word.dependents]
            built[word] = project(word, leaf, self._categories(word), members, self._layers)
        return Bracketing(
            Tree("ROOT", [built[root].tree for root in roots]),
            sum(old != new for old, new in zip(dependencies.heads, lifted, strict=True)),
            [word.relation for word in words if word.head and self._named.isdisjoint(word.labels)],
        )


def _annotation(token: Token) -> str:
    parts = [] if token.lemma == "_" else [f"lemma={_NOT_IN_ANNOTATION.sub('_', token.lemma)}"]
    parts += [] if token.features == "_" else [token.features]
    return f"##{'|'.join(parts)}##" if parts else ""
