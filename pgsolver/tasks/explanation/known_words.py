"""Where a repair learns which tags a word has: from the grammar, from a model, or from a shipped core grammar."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.solver.repair.labels import KnownWords
from pgsolver.tasks.default_grammar import fitting_core
from pgsolver.trees.sentence import Sentence

if TYPE_CHECKING:
    from pgsolver.tasks.parsing.model import Model


def known_words(grammar: Grammar, model: Model | None) -> list[KnownWords]:
    """What the grammar knows of words, and then what the model does."""
    known = [KnownWords(grammar.lexicon or _frequent_words(grammar), grammar.view)]
    if model is not None:
        known.append(KnownWords(Lexicon.from_counts(model.parser.tag_counts()), model.grammar.view))
    return known


def with_borrowed(known: list[KnownWords], grammar: Grammar, sentence: Sentence) -> list[KnownWords]:
    """Where no lexicon is large enough to show the closed classes, add that of the core grammar that fits."""
    if any(lexicon.closed_tags for lexicon, _ in known):
        return known
    core = fitting_core(grammar.view.tagset, [sentence])
    return [*known, KnownWords(core.lexicon, core.view)] if core else known


def _frequent_words(grammar: Grammar) -> Lexicon:
    """A lexicalized grammar has counted the labels of frequent words. In phrase structure, those are their tags."""
    table = grammar.head_counts.table if grammar.head_counts and not grammar.view.kind.marks_heads else {}
    by_word = {context[2]: tags for context, tags in table.items() if context[0] == "tagging" and len(context) == 3}
    return Lexicon.from_counts({(word, tag): count for word, tags in by_word.items() for tag, count in tags.items()})
