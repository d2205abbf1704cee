"""What a search finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pgsolver.grammar.properties import Property
from pgsolver.tasks.verdict_counts import Tally
from pgsolver.trees.nodes import Node
from pgsolver.trees.results import Result, Tabular

Verdict = Literal["satisfied", "violated"]
Values = tuple[str | None, ...]


class Hit(NamedTuple):
    """A node that answers a query, or None for the whole sentence. `concerned` are the children that made it one."""

    node: Node | None
    verdict: Verdict | None = None
    concerned: Sequence[int] = ()
    properties: tuple[tuple[int, bool], ...] = ()  # These were pertinent: the rank of each, and whether it failed.
    value: str | None = None


@dataclass(frozen=True, slots=True)
class Match(Result):
    """`span` counts words from 0. `context` is a line of a concordance, and `group` has the values grouped by.

    `verdict` is None for XPath without a grammar, and `value` is what an XPath gave if that was no element.
    """

    sentence: int
    sent_id: str | None
    address: str
    span: tuple[int, int]
    category: str
    verdict: Verdict | None
    words: str
    context: str
    group: Values = ()
    value: str | None = None


@dataclass(frozen=True, slots=True)
class Group:
    """The matches with the same `values`. A value is None where a match has none."""

    values: Values
    count: int
    satisfied: int
    violated: int


@dataclass(frozen=True)
class Matches(Tabular):
    """`count` is the number of matches, of which `matches` may list only the first, in `matching_sentences`.

    `pertinent`, `satisfied` and `violated` count phrases whichever verdict was asked for, and are None for XPath.
    `groups` come the largest first, and `by` names their values.
    """

    query: str
    verdict: Verdict | None
    count: int
    sentences: int
    matching_sentences: int
    pertinent: int | None
    satisfied: int | None
    violated: int | None
    by: tuple[str, ...] = ()
    by_property: dict[Property, Tally] = field(default_factory=dict, repr=False)
    groups: tuple[Group, ...] = field(default=(), repr=False)
    matches: tuple[Match, ...] = field(default=(), repr=False)

    def __iter__(self) -> Iterator[Match]:
        return iter(self.matches)

    def __len__(self) -> int:
        return len(self.matches)
