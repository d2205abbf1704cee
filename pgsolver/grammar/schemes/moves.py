"""The first step towards phrase structure: relations are renamed, and words are moved to other heads."""

from collections.abc import Sequence
from typing import NamedTuple

from pgsolver.grammar.schemes.rules import SchemeError, Test, table
from pgsolver.grammar.schemes.words import Word

_UP, _OVER, _NEXT = "up", "over", "next "


class Move(NamedTuple):
    """A word goes `up` to its head's head, `over` its head, or under its `next` sister with some relation.

    `relation` is given to the word; but in a move over the head, to that head.
    """

    to: str = ""
    relation: str = ""

    @classmethod
    def read(cls, value: object, *keys: str) -> "Move":
        move = cls(**table(value, {"to": str, "relation": str}, *keys))
        if move.to not in ("", _UP, _OVER) and not move.to.startswith(_NEXT):
            raise SchemeError(f'a word can go "{_UP}", "{_OVER}" or to the "{_NEXT}RELATION", not {move.to!r}', *keys)
        return move

    def apply(self, test: Test, words: Sequence[Word]) -> None:
        """A word goes up for as long as the rule fits it, and may thereby bare another."""
        while True:
            moved = [self._apply(word) for word in words if test(word)]
            if self.to != _UP or not any(moved):
                return

    def _apply(self, word: Word) -> bool:
        head = word.head
        if self.to == _UP:
            if head is None or head.head is None:
                return False
            word.attach(head.head)
        elif self.to == _OVER:
            if head is None:
                return False
            word.attach(head.head)
            for other in [*head.dependents, head]:
                other.attach(word)
            word.relation, word = head.relation, head
        elif self.to:
            later = (sister for sister in word.beside(earlier=False) if self.to.removeprefix(_NEXT) in sister.labels)
            if (sister := next(later, None)) is None:
                return False
            word.attach(sister)
        word.relation = self.relation or word.relation
        return True
