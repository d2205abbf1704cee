"""A tree with its place in a corpus."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from pgsolver.errors import PgsolverError
from pgsolver.trees.dependencies import DependencyTree, to_phrases
from pgsolver.trees.kinds import DEPENDENCIES, PHRASE_STRUCTURE, TreeKind
from pgsolver.trees.nodes import Node
from pgsolver.trees.results import Result
from pgsolver.trees.tree import Tree


class _Deferrable(Result):
    """Lets the `tree` slot stay empty until it is first read, and then be filled by `_build`."""

    __slots__ = ("_build",)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name != "tree":
                return object.__getattribute__(self, name)
            object.__setattr__(self, "tree", self._build())
            return self.tree


@dataclass(frozen=True, slots=True)
class Sentence(_Deferrable):
    """`number` counts from 1 over the whole corpus. A failed parse, or a skipped bad tree, has a number and no tree.

    `identifier` is the name that the file gives the sentence. A sentence of a dependency treebank keeps its
    `dependencies`, and its `tree` shows each head with its dependents as a phrase.
    """

    tree: Tree | None
    number: int = 1
    file: str | None = None
    line: int | None = None
    identifier: str | None = None
    dependencies: DependencyTree | None = None

    @staticmethod
    def of(dependencies: DependencyTree) -> Sentence:
        """That of a dependency tree which is in no file."""
        return Sentence(to_phrases(dependencies), dependencies=dependencies)

    @property
    def address(self) -> str:
        """Where to find the sentence: ``file:line``, as editors understand it."""
        if self.file is None:
            return f"sentence {self.number}"
        return self.file if self.line is None else f"{self.file}:{self.line}"

    @property
    def kind(self) -> TreeKind:
        return PHRASE_STRUCTURE if self.dependencies is None else DEPENDENCIES

    def lemma(self, word: Node) -> str:
        """The treebank's lemma, or else the form. A word that a repair has moved is known by its form."""
        form, tokens = word.source.word or "", self.dependencies.tokens if self.dependencies else ()
        if word.start < len(tokens) and tokens[word.start].form == form:
            tokens = (tokens[word.start],)
        return next((token.lemma for token in tokens if token.form == form and token.lemma != "_"), form)

    def require(self, kind: TreeKind, cause: str) -> None:
        """Refuse a tree of the other kind."""
        if self.kind is not kind and self.tree is not None:
            raise PgsolverError(cause, self.file, self.line)

    def __reduce__(self) -> tuple[Any, ...]:
        kind: type = type(self)
        rest = [getattr(self, name) for name in _beside_tree(kind)]
        build = builder_of(self)
        return (_restored, (kind, build, *rest)) if build else (kind, (self.tree, *rest))


AnySentence = TypeVar("AnySentence", bound=Sentence)


def deferred(new: AnySentence, build: Callable[[], Tree]) -> AnySentence:
    """Give a new sentence the tree ``build()``, which must not fail, when that is first needed.

    Such a sentence pickles with `build` for its tree. Workers are thus sent text, and share the cost of parsing it.
    """
    object.__delattr__(new, "tree")
    object.__setattr__(new, "_build", build)
    return new


def builder_of(sentence: Sentence) -> Callable[[], Tree] | None:
    return getattr(sentence, "_build", None)


def copied(sentence: Sentence, kind: type[AnySentence], **changes: Any) -> AnySentence:
    """A copy with changes to anything but its tree. Unlike `dataclasses.replace`, it leaves a deferred tree so."""
    values = {name: getattr(sentence, name) for name in _beside_tree(Sentence)} | changes
    build = builder_of(sentence)
    return deferred(kind(None, **values), build) if build else kind(sentence.tree, **values)


@cache
def _beside_tree(kind: type) -> list[str]:
    return [each.name for each in fields(kind)[1:]]


def _restored(kind: type[Sentence], build: Callable[[], Tree], *rest: Any) -> Sentence:
    return deferred(kind(None, *rest), build)


def words_of(sentence: Sentence) -> list[str]:
    """Its words. A dependency tree gives them without being made into phrases."""
    if sentence.dependencies:
        return [token.form for token in sentence.dependencies.tokens]
    return sentence.tree.words() if sentence.tree else []
