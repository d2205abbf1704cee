"""The decisions that make up a sentence's annotation, whatever the kind of tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.tagger.features import Hashes, hashed
from pgsolver.trees.sentence import Sentence

LABEL, TAG, FEATURE, ATTACHMENT = "label", "tag", "feature", "attachment"
TAKEN, PASSED_OVER = "taken", "passed over"  # These are the values of an attachment.


class Decision(NamedTuple):
    """The `value` that was chosen for a `node`, and the hashed `facts` around it. An attachment is to a `target`."""

    node: int
    value: str
    facts: tuple[int, ...]
    target: int = 0


class Proposal(NamedTuple):
    """Another `value` or `target` for a node. `odds` is its log odds against what was chosen."""

    question: str
    node: int
    value: str
    target: int
    odds: float


@dataclass(frozen=True)
class Question:
    """One kind of decision. Each of the `templates` names some `facts`, which together are one feature.

    Two decisions are like cases if they share one of the `likenesses`, of which the closest comes first.
    """

    facts: str
    templates: str
    likenesses: Mapping[str, str]

    @cached_property
    def _columns(self) -> dict[str, list[int]]:
        names = self.facts.split()
        every = [*map(str.strip, self.templates.split(",")), *self.likenesses]
        return {template: [names.index(name) for name in template.split()] for template in every}

    def keys(self, facts: NDArray[np.uint32], templates: Sequence[str] | None = None) -> Hashes:
        """Shape (decisions, templates), for all the templates by default."""
        wanted = list(self._columns) if templates is None else templates
        keys = np.empty((len(wanted), len(facts)), np.uint32)
        for row, template in zip(keys, wanted, strict=True):
            row[:] = hashed([template])[0]
            for column in self._columns[template]:
                row ^= row >> 15
                row *= np.uint32(0x9E3779B1)
                row += facts[:, column]
        return np.ascontiguousarray(keys.T)

    def table(self, decisions: Sequence[Decision]) -> NDArray[np.uint32]:
        return np.array([each.facts for each in decisions], np.uint32).reshape(-1, len(self.facts.split()))


class Scheme(Protocol):
    """A kind of tree, as decisions. The attachments of one node come together, the one that was taken first."""

    @property
    def questions(self) -> Mapping[str, Question]: ...

    def decisions(self, sentence: Sentence) -> dict[str, list[Decision]]: ...

    def changed(self, sentence: Sentence, proposal: Proposal) -> Sentence: ...


class _Hashes(dict[object, int]):
    def __missing__(self, fact: object) -> int:
        if len(self) > 1 << 20:
            self.clear()
        self[fact] = value = hashed([str(fact)])[0]
        return value


_HASHES = _Hashes()


def facts_of(*values: str | int) -> tuple[int, ...]:
    return tuple(map(_HASHES.__getitem__, values))


def roughly(distance: int) -> int:
    """Small distances are kept apart, and large ones go together."""
    size = abs(distance)
    return (size if size < 4 else 4 if size < 7 else 7) * (1 if distance > 0 else -1)
