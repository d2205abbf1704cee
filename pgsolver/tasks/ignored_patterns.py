"""Telling the user when a task sees only bare labels, and so cannot apply a grammar's patterns."""

from collections.abc import Iterable

from pgsolver.errors import warn
from pgsolver.grammar.patterns import abridged
from pgsolver.grammar.properties import Property


def warn_of_patterns(properties: Iterable[Property], task: str) -> None:
    """Say how many of the properties have patterns, if any do. `task` follows the words "not applied to"."""
    if ignored := [prop for prop in properties if prop.has_patterns]:
        several = (
            f"{len(ignored):,} properties with patterns are" if len(ignored) > 1 else "1 property with a pattern is"
        )
        warn(f"{several} not applied to {task} (such as {abridged(str(ignored[0]))})")
