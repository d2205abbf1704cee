"""How sure it is that a sentence is wrong, from the case for one repair."""

import json
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from pgsolver.formats.shipped import DATA
from pgsolver.sources.arrays import Floats

WEIGHTS = DATA / "confidence.json"  # `benchmarks/prose.py --fit` writes it.

_KINDS = ("inflect", "move", "delete", "insert", "reorder")
_TYPES = ("agreement", "exclusion", "requirement", "linearity", "uniqueness")


class Evidence(NamedTuple):
    """The gains are those of the repaired sentence over the typed one, in log probability."""

    kind: str
    type: str
    first_gain: float  # As a row of words, before the repaired sentence was tagged afresh.
    word_gain: float
    tree_gain: float  # As trees, each sentence with its own.
    same_tree_gain: float  # As trees, both with that of the repaired sentence.
    weight: float  # Of the violated property.
    exceptions: float  # The share of the treebank's phrases that violated it.
    is_stated: bool  # The property has a comment, so somebody wrote it.
    is_in_parse: bool  # The parser's own tree of the typed sentence violates it.
    same_arcs: float  # The share of the words concerned that the two parses attach alike.
    typed_tags: float  # The tagger's log probability of their parts of speech, in each sentence.
    repaired_tags: float
    repaired_arcs: float  # How far the parser's best trees agree on them.
    mended: int  # The violations that go, and those that come.
    spoilt: int
    changed: int
    distance: int
    length: int
    unknown: int  # The words concerned that the lexicon lacks, and those that look like names.
    names: int
    commoner: float  # The log ratio of the new forms' frequencies to the old ones'.
    retagged: bool  # The two parses give one of those words different parts of speech.
    is_verbless: bool  # The parser finds no finite verb in the typed sentence's main clause.
    escape: float  # The log odds of the best other parse of the typed sentence that violates less.
    reread: float  # What was lost in log probability by then reading one of its words as a verb.
    typed_arcs: float  # How far the parser's best trees of the typed sentence agree on the words concerned.
    retensed: bool
    is_question: bool
    violations: int  # All those in the parser's own tree.
    left: int  # All those in the repaired sentence.
    changes_noun: bool
    is_finished: bool  # The sentence ends in a mark, as headings and notes do not.
    opens: bool  # A word is added at the very start, where informal writers leave one out.
    fluency: float  # The repaired tree's log probability for each word.

    @property
    def merit(self) -> float:
        """Among the repairs of one error, the best has the most. It is a log probability, up to a constant."""
        return float(np.dot([*self.inputs(), 1], _weights()[2]))

    def inputs(self) -> list[float]:
        """Numbers of like size."""
        gains: tuple[float, ...] = (self.first_gain, self.word_gain, self.tree_gain, self.same_tree_gain, self.commoner)
        gains += (self.reread, self.escape)
        counts: tuple[float, ...] = (
            self.mended,
            self.spoilt,
            self.changed,
            self.distance,
            self.length / 10,
            self.unknown,
            self.names,
        )
        counts += (self.violations, self.left)
        shares = (self.is_stated, self.is_in_parse, self.same_arcs, self.repaired_arcs, self.is_finished, self.opens)
        flags = (self.retagged, self.is_verbless, self.retensed, self.is_question, self.changes_noun, self.typed_arcs)
        logarithms = (
            self.weight / 4,
            math.log(self.exceptions + 1e-3) / 4,
            self.typed_tags / 2,
            self.repaired_tags / 2,
            self.fluency / 2 + 4,
        )
        which = [*(self.kind == kind for kind in _KINDS), *(self.type == name for name in _TYPES)]
        # A gain means more for some kinds of change: a shorter sentence is always the likelier.
        by_kind = [(self.word_gain + self.tree_gain) / 20 * (self.kind == kind) for kind in _KINDS]
        scaled = [*(math.asinh(gain / 4) for gain in gains), *map(math.log1p, counts)]
        return [*scaled, *shares, *flags, *logarithms, *which, *by_kind]


@cache
def _weights() -> list[Floats]:
    stored = json.loads(WEIGHTS.read_text(encoding="utf-8"))
    return [np.array(each) for each in (*stored["confidence"], stored["merit"])]


def confidence(evidence: Evidence) -> float:
    """A logistic regression on the inputs and on a few hidden units. The last row of each layer is its bias."""
    hidden, output, _ = _weights()
    inputs = np.array(evidence.inputs())
    both = np.concatenate([inputs, np.tanh(inputs @ hidden[:-1] + hidden[-1]), [1]])
    return float(1 / (1 + np.exp(-both @ output)))
