"""Compare two grammars."""

from collections.abc import Iterable
from dataclasses import replace

from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.output import PathLike
from pgsolver.grammar.difference import GrammarDifference, difference
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.selection import with_categories


def diff_grammars(
    old: Grammar | PathLike, new: Grammar | PathLike, *, categories: Iterable[str] | None = None
) -> GrammarDifference:
    """What was added, removed and changed from `old` to `new`, in all categories or in those named."""
    old, new = as_grammar(old), as_grammar(new)
    either = replace(old, categories={**old.categories, **new.categories})
    return difference(
        old, new, list((either if categories is None else with_categories(either, categories)).categories)
    )
