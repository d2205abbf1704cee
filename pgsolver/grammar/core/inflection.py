"""What a treebank's words inflect for, and how often each value occurs: the chance against which rules are tested."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pgsolver.grammar.core.census import CATEGORY, LABEL, MARKS, WORDS, Rows, counted_pairs
from pgsolver.grammar.core.significance import LEAST_CASES, MERE_TENDENCY
from pgsolver.grammar.patterns import CONTEXT_FEATURES, LEMMA, POS, SIDE, WORD

_WITHIN_LEMMA = 0.2  # A feature is inflectional if one lemma's forms differ this often, as a share of any two words'.
_NEARLY_ALWAYS = 0.9


class Inflection:
    """`values` counts the values of each (part of speech, feature); and, under (label, ``pos``), a label's heads.

    `heads` has the (category, label) of each kind of head child.
    """

    def __init__(self, rows: Rows, values: Sequence[Any]) -> None:
        self.values: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._bundles: Counter[tuple[tuple[str, str], ...]] = Counter()
        for (label, marks), count in counted_pairs(rows[:, LABEL], rows[:, MARKS]):
            pos, features = dict(values[marks])[POS], _morphology(values[marks])
            self.values[values[label], POS][pos] += count
            self._bundles[((POS, pos), *features)] += count
            for feature, value in features:
                self.values[pos, feature][value] += count
        heading = [
            number for number, value in enumerate(values) if isinstance(value, tuple) and (SIDE, "head") in value
        ]
        heads = rows[np.isin(rows[:, MARKS], heading)]
        pairs = counted_pairs(heads[:, CATEGORY], heads[:, LABEL])
        self.heads = {(values[category], values[label]) for (category, label), count in pairs if count >= LEAST_CASES}
        # A feature that the tag itself gives away, as Penn tags do, adds nothing to the part of speech.
        varying = {feature for (_, feature), counts in self.values.items() if len(counts) > 1}
        self.features = sorted(varying - {POS})
        self._lexical = _lexical_features(rows, values, self.values) if self.features else set()

    def share(self, kind: str, feature: str, value: str) -> float:
        """How often a part of speech, or a label, has a value."""
        counts = self.values[kind, feature]
        return counts[value] / max(counts.total(), 1)

    def inflects(self, pos: str, feature: str) -> bool:
        """Whether a word could have had another value. A noun has no choice of gender, nor a pronoun of its type."""
        return len(self.values[pos, feature]) > 1 and (pos, feature) not in self._lexical

    def entailed(self, pos: str, feature: str, value: str) -> list[str]:
        """The features that a value all but decides, as being a participle may decide the tense."""
        others: dict[str, Counter[str]] = defaultdict(Counter)
        for bundle, count in self._bundles.items():
            if bundle[0] == (POS, pos) and (feature, value) in bundle:
                for name, its_value in bundle[1:]:
                    others[name][its_value] += count
        # A value that nearly every word has anyway is not decided by this one.
        return [
            name
            for name, counts in others.items()
            if _minority(counts) <= min(1 - _NEARLY_ALWAYS, MERE_TENDENCY * _minority(self.values[pos, name]))
        ]


def _minority(counts: Counter[str]) -> float:
    return 1 - max(counts.values()) / counts.total()


def _morphology(features: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    return [pair for pair in features if pair[0] not in CONTEXT_FEATURES]


def _lexical_features(
    rows: Rows, values: Sequence[Any], overall: Mapping[tuple[str, str], Counter[str]]
) -> set[tuple[str, str]]:
    """The (part of speech, feature) pairs whose value goes with the lemma. Without lemmas there is no telling."""
    by_lemma: dict[tuple[str, str], dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    has_lemmas = False
    for (words, marks), count in counted_pairs(rows[:, WORDS], rows[:, MARKS]):
        word, pos = dict(values[words]), dict(values[marks])[POS]
        has_lemmas |= word[LEMMA] != word[WORD]
        for feature, value in _morphology(values[marks]):
            by_lemma[pos, feature][word[LEMMA]][value] += count
    return {
        key
        for key, lemmas in by_lemma.items()
        if has_lemmas and sum(map(_differing, lemmas.values())) < _WITHIN_LEMMA * _differing(overall[key])
    }


def _differing(counts: Counter[str]) -> float:
    """How many of some words would differ from another of them, drawn at random."""
    total = counts.total()
    return sum(count * (total - count) for count in counts.values()) / max(total - 1, 1)
