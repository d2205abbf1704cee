"""What a run of the parser is given, and what it asks of the parser of either kind of tree."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

from pgsolver.errors import PgsolverError
from pgsolver.grammar.grammar import Grammar
from pgsolver.tasks.parsing.demands import Demands
from pgsolver.tasks.parsing.input import Form, Item, Text
from pgsolver.tasks.parsing.model import Model
from pgsolver.tasks.parsing.parses import Parse, ParseTotals
from pgsolver.trees.view import View

_MOST_TREES = 1000


@dataclass(frozen=True)
class Options:
    """How the solver chooses. `property_weight` is None for the default of the source; `effort` scales the work."""

    k: int = 1
    property_weight: float | None = None
    hard: Iterable[str] = ()
    require: Iterable[str] = ()
    forbid: Iterable[str] = ()
    viterbi: bool = False
    effort: float = 1.0

    def __post_init__(self) -> None:
        if not 1 <= self.k <= _MOST_TREES:
            raise PgsolverError(f"cannot give the {self.k} best trees: ask for 1 to {_MOST_TREES}")
        for name, value in (("property weight", self.property_weight), ("effort", self.effort)):
            if value is not None and not 0 <= value < math.inf:
                raise PgsolverError(f"the {name} must be a number from 0 up, not {value}")


class Setup(NamedTuple):
    """A unit of a violated property's weight costs `scale`. There is no `grammar` where no property counts.

    `seen_as` has the grammar's label for each of the models' that differs. `view` normalises other parsers' trees.
    """

    models: Sequence[Model]
    grammar: Grammar | None
    seen_as: dict[str, str]
    view: View | None
    demands: Demands
    options: Options
    scale: float


class SentenceParser(Protocol):
    """The first of its `formats` is the one that it writes by default."""

    formats: ClassVar[tuple[str, ...]]
    by_beam: bool  # The trees come from a beam search, and not from the solver.

    def __init__(self, setup: Setup) -> None: ...

    def items(self, texts: Iterable[Text], form: Form, split: bool) -> Iterator[Item]: ...

    def count_unknown(self, item: Item, totals: ParseTotals) -> None: ...

    def __call__(self, items: list[Item]) -> list[tuple[Parse, bool]]:
        """Each parse, and whether its tree differs from the sources' own."""
