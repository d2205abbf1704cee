"""What is learned from a treebank in order to check it, and the file that keeps that."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import source_name
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.formats.model_file import EVIDENCE, Archive, read_archive, reading, write_archive
from pgsolver.formats.output import PathLike
from pgsolver.formats.shipped import locate
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility.annotation.brackets import BracketScheme
from pgsolver.plausibility.annotation.decisions import Scheme
from pgsolver.plausibility.annotation.dependencies import DependencyScheme
from pgsolver.plausibility.annotation.precedents import Precedents
from pgsolver.plausibility.annotation.predictor import Predictor, Spread, Table, tables_of
from pgsolver.sources.interface import Parameters, Progress
from pgsolver.sources.morphology.entries import Reading, feature_text
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values, universal
from pgsolver.trees.sentence import Sentence, words_of
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import View

VERSION = 1


@dataclass(frozen=True)
class AnnotationModel:
    """`treebank` has what like cases are shown with, and the counts of values, words and readings."""

    grammar: Grammar
    predictor: Predictor
    precedents: Precedents
    treebank: dict[str, Any]

    @classmethod
    def learn(
        cls, sentences: Sequence[Sentence], grammar: Grammar, progress: Progress, spread: Spread
    ) -> tuple[Self, dict[str, Table]]:
        """The model of a treebank that has this grammar; and its decisions, which take a while to list."""
        progress("Listing decisions", 0, 1)
        tables = tables_of(scheme := _scheme(grammar.view), sentences, spread)
        treebank = {
            "sentences": [[own.file, own.line, own.identifier, "\t".join(words_of(own))] for own in sentences],
            "values": {
                name: dict(zip(table.names, np.bincount(table.values).tolist(), strict=False))
                for name, table in tables.items()
            },
            "words": Counter(key_of(word) for sentence in sentences for word in words_of(sentence)),
            "readings": _readings(sentences),
            "attested": _attested(sentences),
        }
        precedents = Precedents.count(scheme.questions, _by_first_word(tables, sentences, grammar.view), len(sentences))
        return cls(grammar, Predictor.train(scheme, sentences, tables, progress, spread), precedents, treebank), tables

    @cached_property
    def _attested(self) -> frozenset[str] | None:
        """Evidence that was saved without this list rules nothing out."""
        return frozenset(self.treebank["attested"]) if "attested" in self.treebank else None

    def attests(self, old: DependencyTree, new: DependencyTree) -> bool:
        """Whether the treebank has all that a change combines in a word: its form, tags, features and lemma."""
        pairs = [(before, after) for before, after in zip(old.tokens, new.tokens, strict=True) if before != after]
        retagged = (after for before, after in pairs if before.upos != after.upos)
        if any(self.knows(token.form) and self.reading_of(token) is None for token in retagged):
            return False
        fresh = {own for before, after in pairs for own in _combinations(after) - _combinations(before)}
        return self._attested is None or fresh <= self._attested

    def knows(self, form: str) -> bool:
        """Whether the word is so common that it does not only vouch for itself."""
        return bool(self.treebank["words"].get(key_of(form), 0) > 2)

    def reading_of(self, token: Token) -> tuple[str, str] | None:
        """The usual lemma and features of a word under its tag, if it was ever seen so."""
        found = self.treebank["readings"].get(f"{key_of(token.form)}\t{token.upos} {token.xpos}")
        return found and (found[0], found[1])

    def retagged(self, token: Token) -> Token:
        """A word with the lemma and the features that go with its new tag. Marks such as Typo stay."""
        old, inflection = feature_values(token.features), feature_values(Reading.of(token).features)
        lemma, features = self.reading_of(token) or self.treebank["readings"][f"\t{token.upos} {token.xpos}"]
        new = feature_values(features)
        if not lemma and token.xpos == "_":  # Nothing shows the values, so none is made up.
            new = {name: value for name, value in inflection.items() if name in new}
        marks = {name: value for name, value in old.items() if name not in inflection}
        return token._replace(lemma=lemma or token.lemma, features=feature_text({**new, **marks}))

    def save(self, path: PathLike) -> None:
        """Write the file of `check --save`."""
        parts = {"predictor": self.predictor.parameters(), "precedents": self.precedents.parameters}
        grammar = notation_text(self.grammar)
        write_archive(Archive({EVIDENCE: VERSION}, grammar, {**parts, "treebank": (self.treebank, {})}), path)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read such a file."""
        archive, file = read_archive(locate(path, "model", ".pgm")[0]), source_name(path)
        if EVIDENCE not in archive.about:
            raise PgsolverError("this is a parser's model, and trees are checked with what `check --save` wrote", file)
        with reading(file):
            if (version := archive.about[EVIDENCE]) > VERSION:
                raise PgsolverError(f"the evidence has version {version}: upgrade pgsolver to read it")
            grammar, treebank = read_notation(archive.grammar, f"{file}/grammar.pg"), archive.parts["treebank"][0]
            scheme, parts = _scheme(grammar.view), {name: Parameters(*part) for name, part in archive.parts.items()}
            precedents = Precedents(scheme.questions, parts["precedents"], len(treebank["sentences"]))
            return cls(grammar, Predictor.from_parameters(scheme, parts["predictor"]), precedents, treebank)


def _scheme(view: View) -> Scheme:
    return DependencyScheme() if view.kind.marks_heads else BracketScheme(view)


def _readings(sentences: Sequence[Sentence]) -> dict[str, list[str]]:
    """The usual lemma and features of each form under each tag; and under the tag alone, the usual features."""
    counts = Counter(
        (f"{form}\t{token.upos} {token.xpos}", token.lemma if form else "", Reading.of(token).features)
        for sentence in sentences
        for token in (sentence.dependencies.tokens if sentence.dependencies else ())
        for form in (key_of(token.form), "")
    )
    return {key: [lemma, features] for (key, lemma, features), _ in reversed(counts.most_common())}


def _combinations(token: Token) -> set[str]:
    found = {f"{token.upos} {token.xpos} {feature}" for feature in token.features.split("|") if feature != "_"}
    found |= {f"AUX {token.lemma}"} if token.upos == "AUX" else set()
    return found | ({f"cop {token.lemma}"} if universal(token.relation) == "cop" else set())


def _attested(sentences: Sequence[Sentence]) -> list[str]:
    """What occurs only once may be the very error that is sought."""
    trees = (sentence.dependencies for sentence in sentences if sentence.dependencies)
    kinds = Counter(
        Token("", token.lemma, *token[2:5], None, token.relation) for tree in trees for token in tree.tokens
    )
    counts = Counter[str]()
    for token, count in kinds.items():
        counts.update(dict.fromkeys(_combinations(token), count))
    return sorted(combination for combination, count in counts.items() if count > 1)


def _by_first_word(tables: dict[str, Table], sentences: Sequence[Sentence], view: View) -> dict[str, Table]:
    """With each node as the place of its first word, which is all that a like case needs."""
    if view.kind.marks_heads:
        return {name: table._replace(nodes=table.nodes - 1) for name, table in tables.items()}
    trees = (view.normalise(sentence.tree) for sentence in sentences if sentence.tree)
    starts = [[node.start for node in (*tree.words, *tree.phrases)] for tree in trees]
    offsets, flat = np.cumsum([0, *map(len, starts)]), np.array([start for own in starts for start in own], np.int32)
    return {name: table._replace(nodes=flat[offsets[table.sentences] + table.nodes]) for name, table in tables.items()}
