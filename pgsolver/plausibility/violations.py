"""What the verdicts of a grammar say about how likely a phrase is."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import CONSTITUENCY, EXCLUSION, Property, show_label
from pgsolver.grammar.wording import evidence
from pgsolver.plausibility.clues import Clue, Reason
from pgsolver.solver.characterize import Characterizer


def violation_clues(analysis: Analysis) -> Iterator[Clue]:
    """The grammar's own verdicts."""
    for phrase, verdicts in zip(analysis.normalised.phrases, analysis.characterizations, strict=True):
        if verdicts.category is None:
            yield Clue(phrase, "undescribed", 1.0, partial(_undescribed_reason, verdicts.production.category))
        elif verdicts.violated:
            heaviest = max(verdicts.violated, key=lambda prop: prop.weight)
            weight = sum(prop.weight for prop in verdicts.violated)
            yield Clue(
                phrase,
                "violation",
                math.log1p(weight),
                partial(_violation_reason, heaviest, verdicts.production.children),
            )


def _violation_reason(prop: Property, children: Sequence[str]) -> Reason:
    text = f"it violates {prop.formula}"
    if prop.type is CONSTITUENCY:
        text += " with " + " ".join(show_label(child) for child in dict.fromkeys(children) if child not in prop.members)
    if prop.support is None:
        return Reason(prop.type.value, text)
    text += f". {evidence(prop)}"
    if prop.type is EXCLUSION:  # whose support is not a number of cases
        return Reason(prop.type.value, text)
    exceptions = prop.support * (1 - (1.0 if prop.confidence is None else prop.confidence))
    return Reason(prop.type.value, text, round(exceptions), round(prop.support))


def _undescribed_reason(category: str) -> Reason:
    return Reason("undescribed", f"the grammar has no category {category}")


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
