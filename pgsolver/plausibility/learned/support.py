"""How far a sentence's candidates bear out a tree that was made without them."""

from collections import defaultdict
from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from pgsolver.plausibility.context import PAIR, TRIPLE
from pgsolver.plausibility.learned.lattice import NONE, Lattice
from pgsolver.sources.arrays import Floats
from pgsolver.trees.candidates import Candidate, bottom_up, phrases_of


class Support(NamedTuple):
    """The probability of a phrase's label over its span; and of that with exactly its children too."""

    bracket: float
    children: float


def supports(lattice: Lattice, posteriors: Floats, tree: Sequence[Candidate]) -> dict[Candidate, Support]:
    """The support of each phrase of `tree`, from the `posteriors` of the lattice's parts."""
    nodes = _counterparts(lattice, tree)
    parts = zip(lattice.kinds.tolist(), *lattice.roles.T.tolist(), strict=True)
    probability = dict(zip(parts, posteriors.tolist(), strict=True))

    def of_row(phrase: int, row: list[int]) -> float:
        # A phrase's children are a second-order Markov chain: triples, over the pairs in which they overlap.
        padded = [NONE, *row, NONE]
        triples = zip(padded[2:], padded[1:], padded, strict=False)
        chances = [probability.get((TRIPLE, phrase, *triple), 0.0) for triple in triples]
        if not all(chances):
            return 0.0
        pairs = [probability[PAIR, phrase, *pair, NONE] for pair in zip(row[1:], row, strict=False)]
        return min(prod(triple / pair for triple, pair in zip(chances, [*pairs, 1.0], strict=True)), 1.0)

    found = {}
    for phrase, children in phrases_of(tree):
        if phrase in nodes:
            whole = all(child in nodes for child in children)
            bracket = min(float(posteriors[lattice.own[nodes[phrase]]]), 1.0)
            found[phrase] = Support(bracket, of_row(nodes[phrase], [nodes[each] for each in children]) if whole else 0)
        else:
            found[phrase] = Support(0.0, 0.0)
    return found


def _counterparts(lattice: Lattice, tree: Sequence[Candidate]) -> dict[Candidate, int]:
    """Levels differ from one source to another, so nodes are matched by label and span, from the lowest up."""
    offered = defaultdict(list)
    for number, (node, part) in enumerate(zip(lattice.nodes[:-1], lattice.own.tolist(), strict=False)):
        if part != NONE:
            offered[node.bracket, node.level > 0].append(number)
    return {
        span: numbers.pop(0)
        for span in sorted(tree, key=bottom_up)
        if (numbers := offered[span.bracket, span.level > 0])
    }
