"""The child sequences that a category allows, beside those that its treebank had."""

from collections.abc import Iterator
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.output import PathLike
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.selection import category_named
from pgsolver.tasks.ignored_patterns import warn_of_patterns


class Generated(NamedTuple):
    """`attested` counts the phrases with these children among the grammar's productions."""

    children: tuple[str, ...]
    attested: int


class GenerationStopped(PgsolverError):
    """The search for the next sequence ran out of work. Those given so far stand."""


def generate(grammar: Grammar | PathLike, category: str, max_length: int) -> Iterator[Generated]:
    """Stream the allowed sequences, shortest first. Without a constituency, any label of the grammar may be a child."""
    from pgsolver.solver.generate import SearchExhausted, sequences

    grammar = as_grammar(grammar)
    described = category_named(grammar, category)
    warn_of_patterns(described.properties, "sequences of bare labels")

    def stream() -> Iterator[Generated]:
        try:
            for children in sequences(described, described.constituents or list(grammar.labels), max_length):
                yield Generated(children, described.productions.get(children, 0))
        except SearchExhausted as stop:
            raise GenerationStopped(
                f"the search for sequences of {category} gave up at length {stop.length}; the shorter ones are complete"
            ) from None

    return stream()
