"""A lexicalised grammar without its heads."""

from __future__ import annotations

from dataclasses import replace

from pgsolver.grammar.grammar import Grammar


def plain_grammar(grammar: Grammar) -> Grammar:
    """The grammar that the same trees would have given without ``--lexicalize``."""
    return replace(grammar, categories=grammar.plain_categories, lexicalized=False, head_counts=None)
