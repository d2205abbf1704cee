"""The one vocabulary in which a phrase's context is described, for counted and for learned evidence.

A blank names a role and something about it, as in ``{child.label}`` or ``{phrase.before.tag}``; or it names a relation
between the roles, as in ``{side}``. Nothing depends on a language beyond the tagset's head rules and punctuation.
"""

import re
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import NamedTuple

from pgsolver.grammar.head_counts import Context

# Evidence is about a tag, a phrase, a phrase with one child, or one with two or three children that follow one another.
KINDS = WORD, PHRASE, LINK, PAIR, TRIPLE = range(5)
ROLES = ("phrase", "child", "previous", "earlier")  # A tag stands in the first role.
CHILD, PREVIOUS, EARLIER = 1, 2, 3
MOST_BLANKS = 4

# The words at the edges of a node: each is so many words on from its start or from its end.
EDGES = {
    "first": ("start", 0),
    "second": ("start", 1),
    "before": ("start", -1),
    "second_before": ("start", -2),
    "last": ("end", -1),
    "after": ("end", 0),
    "second_after": ("end", 1),
}
# The object is the head of the child that follows the head, such as a preposition's noun or an auxiliary's verb.
PLACES = ("head", "object", *EDGES)

Event = tuple[Context, str]  # A context comes with its outcome.

_BLANK = re.compile(r"\{([\w.]+)\}")


def blanks(text: str) -> list[str]:
    return _BLANK.findall(text)


def column(blank: str, attributes: Sequence[str], relations: Sequence[str]) -> tuple[int, int]:
    """The numbers of a blank's role and attribute. A relation comes after the roles."""
    role, _, attribute = blank.partition(".")
    return (ROLES.index(role), attributes.index(attribute)) if attribute else (len(ROLES), relations.index(blank))


class Schema(NamedTuple):
    """A statement with blanks. Each way of filling them gets a learned weight."""

    type: str
    kind: int
    wording: str

    @property
    def blanks(self) -> list[str]:
        return blanks(self.wording)

    def filled(self, values: Sequence[str]) -> str:
        remaining = iter(values)
        return _BLANK.sub(lambda _: next(remaining), self.wording)


class Distribution(NamedTuple):
    """How often each `outcome` follows what is `given`. Where that is rare, blanks are dropped from its right."""

    name: str
    kind: int
    given: str
    outcome: str

    def reader(self, attributes: Sequence[str], relations: Sequence[str] = ()) -> Callable[[tuple[str, ...]], Event]:
        """A function from the `relations`, followed by the `attributes` of each role, to a context and an outcome."""

        def place(blank: str) -> int:
            role, number = column(blank, attributes, relations)
            return number if role == len(ROLES) else len(relations) + role * len(attributes) + number

        given, outcome = (itemgetter(*map(place, blanks(text))) for text in (self.given, self.outcome))
        name = (self.name,)
        if self.outcome.count("{") == 1:
            return lambda values: (name + given(values), outcome(values))
        return lambda values: (name + given(values), " ".join(outcome(values)))
