"""What the properties that a production satisfies add to its weight."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.solver.characterize import Characterizer


def satisfaction_bonus(
    grammar: Grammar, productions: Sequence[tuple[str, tuple[str, ...]]], weights: Mapping[str, float]
) -> list[float]:
    """Bensalem's log factor for each production: that of 1 + the weighted numbers of properties that it satisfies.

    Each number counts as a share of the greatest in its category, or exclusions would outweigh all else.
    """
    verdicts = Characterizer(grammar).characterize([Production(*each) for each in productions])
    counts = [Counter(prop.type.value for prop in each.satisfied) for each in verdicts]
    greatest: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (category, _), own in zip(productions, counts, strict=True):
        greatest[category] |= own
    return [
        math.log1p(sum(count / greatest[category][name] * weights.get(name, 0) for name, count in own.items()))
        for (category, _), own in zip(productions, counts, strict=True)
    ]
