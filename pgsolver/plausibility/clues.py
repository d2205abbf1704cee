"""What every kind of evidence gives: figures about phrases, with their reasons."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis
from pgsolver.trees.nodes import Node
from pgsolver.trees.tree import Tree


class Reason(NamedTuple):
    """What the phrase does was done in `held` of `support` like cases in the treebank.

    `property` names the kind of evidence; only a violation's is a type of property.
    """

    property: str
    text: str
    held: int | None = None
    support: int | None = None

    def __str__(self) -> str:
        return f"{self.property}: {self.text}"


class Alternative(NamedTuple):
    """What a parser would have over the words ``[span[0], span[1])``, which hold those of a suspect."""

    span: tuple[int, int]
    tree: Tree


class Clue(NamedTuple):
    """One figure about a phrase, which the weight of its `name` turns into log-odds of the phrase being wrong.

    Few phrases are ever shown, so the `reason` is worded on demand. A clue without one only adjusts the score.
    """

    phrase: Node
    name: str
    value: float
    reason: Callable[[], Reason] | None = None
    alternative: Callable[[], Alternative] | None = None


Signal = Callable[[Analysis], Iterable[Clue]]
