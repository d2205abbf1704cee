"""The transition system: a stack, a buffer and a potential of polarised valences.

Local arcs join the top of the stack and the front of the buffer, and never cross. A crossing arc is a pair of dual
valences, one on each of its words; its dependent also gets a local arc, its anchor. Words count from 1.
"""

from __future__ import annotations

import enum
from collections.abc import Iterable
from typing import NamedTuple

WIDEST_BEAM = 1024  # A search keeps at most this many configurations at each step.


class Move(enum.Enum):
    PUT = "Put"
    PUT_POTENTIAL = "PutPotential"
    LOCAL_LEFT = "LocalLeft"
    LOCAL_RIGHT = "LocalRight"
    DIST_LEFT = "DistLeft"
    DIST_RIGHT = "DistRight"


class Sort(enum.Enum):
    PROJECTIVE = "projective"
    ANCHOR = "anchor"
    DISCONTINUOUS = "discontinuous"


_LOCAL_SORTS = (Sort.PROJECTIVE, Sort.ANCHOR)

# An arrow that points down stands on the dependent, and one that points up on the head.
LEFT_DEPENDENT, LEFT_HEAD, RIGHT_HEAD, RIGHT_DEPENDENT = "↙", "↖", "↗", "↘"
_OPENED_BY = {LEFT_HEAD: LEFT_DEPENDENT, RIGHT_DEPENDENT: RIGHT_HEAD}


class Valence(NamedTuple):
    """One end of a crossing arc."""

    polarity: str
    relation: str

    @property
    def opener(self) -> Valence | None:
        """The dual valence that must come earlier, if this one is an arc's second end."""
        polarity = _OPENED_BY.get(self.polarity)
        return Valence(polarity, self.relation) if polarity else None

    @property
    def is_dependent(self) -> bool:
        return self.polarity in (LEFT_DEPENDENT, RIGHT_DEPENDENT)


class Transition(NamedTuple):
    move: Move
    relation: str = ""
    anchor: bool = False
    valences: tuple[Valence, ...] = ()


PUT = Transition(Move.PUT)


class Arc(NamedTuple):
    head: int
    sort: Sort
    relation: str
    dependent: int


class Configuration:
    """The parser's state on a sentence of `size` words. The front of `buffer` is its last item.

    `current` is the first word that may still add valences to `potential`.
    """

    def __init__(self, size: int, transitions: Iterable[Transition] = ()) -> None:
        self.size = size
        self.stack: list[int] = []
        self.buffer = list(range(size, 0, -1))
        self.potential: list[tuple[Valence, int]] = []
        self.current = 1
        self.arcs: list[Arc] = []
        for transition in transitions:
            self.apply(transition)

    @property
    def is_final(self) -> bool:
        return not self.buffer and not self.potential

    def allows(self, transition: Transition) -> bool:
        move = transition.move
        if move in (Move.DIST_LEFT, Move.DIST_RIGHT):
            return transition == self.distant_transition()
        if not self.buffer:
            return False
        if move is Move.PUT_POTENTIAL:
            return self.buffer[-1] == self.current
        return move is Move.PUT or bool(self.stack)

    def apply(self, transition: Transition) -> None:
        """Make a transition that the configuration allows."""
        move, relation, anchor, valences = transition
        if move is Move.PUT:
            self.stack.append(self._take_front())
        elif move is Move.LOCAL_LEFT:
            self.arcs.append(Arc(self.buffer[-1], _LOCAL_SORTS[anchor], relation, self.stack.pop()))
        elif move is Move.LOCAL_RIGHT:
            self.arcs.append(Arc(self.stack[-1], _LOCAL_SORTS[anchor], relation, self._take_front()))
            self.buffer.append(self.stack.pop())
        elif move is Move.PUT_POTENTIAL:
            self.potential += [(valence, self.current) for valence in valences]
            self.current += 1
        elif pair := self._first_available():
            second, first = self.potential.pop(pair[1])[1], self.potential.pop(pair[0])[1]
            head, dependent = (second, first) if move is Move.DIST_LEFT else (first, second)
            self.arcs.append(Arc(head, Sort.DISCONTINUOUS, relation, dependent))

    def distant_transition(self) -> Transition | None:
        """The DistLeft or DistRight that is possible, if there is one."""
        if not (pair := self._first_available()):
            return None
        polarity, relation = self.potential[pair[0]][0]
        return Transition(Move.DIST_LEFT if polarity == LEFT_DEPENDENT else Move.DIST_RIGHT, relation)

    def attachments(self) -> tuple[list[int], list[str]]:
        """Each word's head and relation so far; 0 and "" for none. They never form a cycle.

        A discontinuous arc replaces its anchor, unless it would close a cycle.
        """
        heads, relations = [0] * self.size, [""] * self.size
        distant = []
        for arc in self.arcs:
            if arc.sort is Sort.DISCONTINUOUS:
                distant.append(arc)
            else:
                heads[arc.dependent - 1], relations[arc.dependent - 1] = arc.head, arc.relation
        for head, _, relation, dependent in distant:
            ancestor = head
            while ancestor not in (0, dependent):
                ancestor = heads[ancestor - 1]
            if not ancestor:
                heads[dependent - 1], relations[dependent - 1] = head, relation
        return heads, relations

    def _take_front(self) -> int:
        word = self.buffer.pop()
        if word == self.current:
            self.current += 1
        return word

    def _first_available(self) -> tuple[int, int] | None:
        """The places in the potential of the leftmost dual valences that have neither of their kind between them."""
        latest: dict[Valence | None, int] = {}
        for index, (valence, _) in enumerate(self.potential):
            if valence.opener in latest:
                return latest[valence.opener], index
            latest[valence] = index
        return None
