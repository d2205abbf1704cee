"""Questions about the features of a phrase's children: which of them agree, and which are governed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import numpy as np

from pgsolver.grammar.core.census import LABEL, Ints
from pgsolver.grammar.core.conditions import Conditions, Role, Test
from pgsolver.grammar.core.phrases import Bools
from pgsolver.grammar.core.questions import Question, with_conditions, with_tests
from pgsolver.grammar.core.significance import (
    LEAST_CASES,
    MERE_TENDENCY,
    SLIPS,
    TOLERANCE,
    Floats,
    evidence,
    holds,
    is_needed,
)
from pgsolver.grammar.government import government_comment
from pgsolver.grammar.patterns import CONTEXT_FEATURES, FUNCTION, HAS, LEMMA, POS, SISTER, WORD, Condition, Pattern
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION, Property

_NEARLY_ALWAYS = 0.9
_RARE = 0.05  # A value, or a feature, that is rarer than this is not missed where it is absent.


class Feature:
    """One feature on the children of a category, and what the properties kept so far say of it.

    `value` has the index of each child's value among `names`, or -1. `odds` has the share of each value for each of
    the `kinds` of child, and `kind` each child's. Children with one number in `chain` agree, and `ruled_out` has the
    values that a child may not take.
    """

    def __init__(self, name: str, conditions: Conditions) -> None:
        phrases, inflection = conditions.phrases, conditions.inflection
        self.name = name
        self.names, self.value = phrases.feature(name)
        labels = list(phrases.labels)
        self.kind: Ints
        self.kinds, self.kind = (labels, phrases.each(LABEL, labels.index)) if name == POS else phrases.feature(POS)
        shares = [[inflection.share(kind, name, value) for value in self.names] for kind in self.kinds]
        self.odds: Floats = np.array(shares).reshape(len(self.kinds), len(self.names))
        self.inflects: Bools = np.array([inflection.inflects(kind, name) for kind in self.kinds])[self.kind]
        self.marked = cache(lambda label: float((self.value[phrases.labelled(label)] >= 0).mean()))
        self.chain = np.arange(len(self.value))
        self.ruled_out = np.zeros((len(self.value), len(self.names)), bool)

    def link(self, source: Ints, target: Ints) -> None:
        """Note that these children agree."""
        while (self.chain[source] != self.chain[target]).any():
            joined = np.arange(len(self.chain))
            ends = self.chain[source], self.chain[target]
            np.minimum.at(joined, np.maximum(*ends), np.minimum(*ends))
            self.chain = joined[self.chain]


class Agreement(Question):
    """When do the source and the target have the same value of a feature?"""

    most_conditions = 2
    may_be_bare = True
    tolerance = TOLERANCE[AGREEMENT]

    def __init__(self, prop: Property, conditions: Conditions, feature: Feature, siblings: int) -> None:
        phrases, marked = conditions.phrases, feature.value >= 0
        source, target = phrases.pairs(phrases.labelled(prop.source) & marked, phrases.labelled(prop.target) & marked)
        self._feature, self._pairs, self.siblings = feature, (source, target), siblings
        ours, theirs = feature.value[source], feature.value[target]
        chance = _disagreement(ours, theirs) * (feature.inflects[source] | feature.inflects[target])
        super().__init__(prop, conditions, source, target, ours != theirs, chance)

    def allows(self, test: Test) -> bool:
        """A word may be an exception to agreement, but agreement is no rule of one word."""
        feature, _, negated = test.condition
        return feature != self.prop.feature and super().allows(test) and (negated or feature not in (WORD, LEMMA))

    def elsewhere(self, test: Test) -> float:
        return MERE_TENDENCY

    def confirms(self, tests: Sequence[Test], covered: Bools, bar: float) -> bool:
        """Two words that are both always singular under these conditions do not show that they agree."""
        ours, theirs = (self._feature.value[children[covered]] for children in self._pairs)
        record = len(ours), np.count_nonzero(ours != theirs), _disagreement(ours, theirs).sum()
        return bool(holds(*record, self.tolerance) and evidence(*record) >= bar)

    def uncaught(self) -> Floats:
        ours, theirs = (self._feature.chain[children] for children in self._pairs)
        return np.where(ours != theirs, self.chance, 0)

    def settle(self, covered: Bools) -> None:
        self._feature.link(*(children[covered] for children in self._pairs))


def _disagreement(ours: Ints, theirs: Ints) -> Floats:
    """For each pair, the chance that it would disagree if the values were dealt out anew."""
    size = max(ours.max(initial=0), theirs.max(initial=0)) + 1
    our_shares, their_shares = (np.bincount(values, minlength=size) / max(len(values), 1) for values in (ours, theirs))
    return np.asarray(1 - (their_shares[ours] + our_shares[theirs]) / 2)


class Government(Question):
    """When does the source rule out the `forbidden` values of a feature of the target?"""

    most_conditions = 2
    may_be_bare = True

    def __init__(
        self,
        prop: Property,
        conditions: Conditions,
        features: dict[str, Feature],
        pairs: tuple[Ints, Ints],
        forbidden: list[int],
    ) -> None:
        self._features, self._forbidden = features, np.array(forbidden)
        self._feature = feature = features[prop.feature]
        source, self._governed = pairs
        self._odds = feature.odds[:, forbidden]
        allowed = [name for at, name in enumerate(feature.names) if at not in forbidden]
        self._only = allowed[0] if len(allowed) == 1 else None
        self.tolerance = SLIPS if feature.name == POS else TOLERANCE[AGREEMENT]
        self.siblings = 4 * sum(len(own.names) for own in features.values())
        # Of two features that say the same, such as verb form and tense, that which more words have comes first.
        self.preference = feature.marked(prop.target) ** 2
        super().__init__(prop, conditions, source, self._governed, *self._record(self._governed))

    def _record(self, children: Ints) -> tuple[Bools, Floats]:
        """Whether each of some children has a forbidden value, and the chance that it would."""
        return np.isin(self._feature.value[children], self._forbidden), self._odds.sum(1)[self._feature.kind[children]]

    def allows(self, test: Test) -> bool:
        name, _, negated = test.condition
        is_head, is_tag = self.phrases.heading(self.prop.target) > 0.5, self.prop.feature == POS
        # The head's function is governed in the phrase above, and a sister that governs it is a source of its own.
        if test.role is Role.TARGET and name in (
            self.prop.feature,
            WORD,
            LEMMA,
            HAS,
            *[FUNCTION] * (is_head or is_tag),
        ):
            return False
        if name in (WORD, LEMMA) and self.conditions.view.kind.is_head(self.prop.source):
            return False
        return negated and not is_tag if name == SISTER else super().allows(test)

    def accepts(self, tests: Sequence[Test]) -> bool:
        """A feature is a condition only in partial agreement: a noun's, for the same feature of a word that is none."""
        ours, theirs = (
            {
                name
                for own, (name, _, _) in tests
                if own is role and (name not in CONTEXT_FEATURES or name == self.prop.feature)
            }
            for role in Role
        )
        names = [test.condition.feature for test in tests]
        # One absent sister may be a condition. If a head is governed, it may only qualify the governing word.
        needs_word = self.phrases.heading(self.prop.target) > 0.5 and {WORD, LEMMA}.isdisjoint(names)
        if names.count(SISTER) > (0 if needs_word else 1):
            return False
        if not ours and not theirs:
            # To say only what a dependent is not says little.
            return self._only is not None or (not tests and self.phrases.heading(self.prop.target) > 0.5)
        is_nominal = self.conditions.is_nominal
        fits = ours == (theirs or {self.prop.feature}) and (self._only is not None or not theirs)
        fits &= self.prop.feature != POS or self.phrases.heading(self.prop.target) > 0.5
        return fits and is_nominal(self.prop.source) and not is_nominal(self.prop.target)

    def caution(self, conditions: int) -> float:
        return 1 if conditions else 4

    def confirms(self, tests: Sequence[Test], covered: Bools, bar: float) -> bool:
        """The source must make the difference, unless it is hardly ever absent."""
        own = with_conditions(self.prop.target, [test.condition for test in tests if test.role is Role.TARGET])
        like = self.phrases.matching(own) & (self._feature.value >= 0) & self._feature.inflects
        if len(np.unique(self._governed[like[self._governed]])) >= _NEARLY_ALWAYS * np.count_nonzero(like):
            return True
        inside, whole = (
            np.array([len(children), *map(np.sum, self._record(children))])
            for children in (np.unique(self._governed[covered]), np.flatnonzero(like))
        )
        return bool(is_needed(inside, whole, 2 * MERE_TENDENCY, bar))

    def uncaught(self) -> Floats:
        """Of words that agree, only the head is governed, and not by one of the others."""
        feature, governed = self._feature, self._governed
        agrees = np.bincount(feature.chain)[feature.chain[governed]] > 1
        follows = (feature.chain[self.source] == feature.chain[governed]) | (agrees & ~self.phrases.is_head[governed])
        allowed = ~feature.ruled_out[np.ix_(governed, self._forbidden)]
        return np.where(follows, 0, (self._odds[feature.kind[governed]] * allowed).sum(1))

    def settle(self, covered: Bools) -> None:
        feature, governed = self._feature, self._governed[covered]
        feature.ruled_out[np.ix_(governed, self._forbidden)] = True
        if self._only and feature.name != POS:
            pos = feature.kinds[np.bincount(feature.kind[governed]).argmax()]
            for name in self._features.keys() & self.conditions.inflection.entailed(pos, feature.name, self._only):
                self._features[name].ruled_out[governed] = True

    def stated(self, tests: Sequence[Test]) -> Property:
        """The forbidden values come first among the target's conditions. The comment has the only one that is left."""
        feature = self._feature
        forbidden = Condition(feature.name, tuple(feature.names[at] for at in self._forbidden))
        if feature.name == POS and self._only:  # Every child has a part of speech, so the list can be spared.
            forbidden = Condition(POS, (self._only,), negated=True)
        target = Pattern([self.prop.target], [forbidden])
        comment = government_comment(feature.name, self._only) if self._only else ""
        return with_tests(replace(self.prop, target=target, feature="", comment=comment), tests)


class Morphology:
    """The questions about the features of the children of one category."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions, self._phrases, view = conditions, conditions.phrases, conditions.view
        self._labels = [label for label in self._phrases.frequent_labels if not view.tagset.is_punctuation(label)]
        # In phrase structure, it is often the tag of a child's head that shows its form.
        names = [*conditions.inflection.features, *[POS] * (not view.kind.marks_heads)]
        features = (Feature(name, conditions) for name in names)
        self._features = {feature.name: feature for feature in features if len(feature.names) > 1}

    def agreement(self, *, controlled: bool) -> Iterator[Question]:
        """Those in which a noun or a pronoun takes part; or else the others, which may agree only through one."""
        for pair, (name, feature) in product(combinations(self._labels, 2), self._features.items()):
            is_asked = name != POS and any(map(self._conditions.is_nominal, pair)) == controlled
            if is_asked and min(map(feature.marked, pair)) >= _RARE:
                source, target = sorted(pair, key=self._phrases.heading)
                bare = Property(self._phrases.name, AGREEMENT, source, target, feature=name)
                yield Agreement(bare, self._conditions, feature, len(self._features))

    def government(self) -> Iterator[Question]:
        """Those between a head and its sisters. They are to be asked once agreement is known."""
        phrases = self._phrases
        for target, (name, feature) in product(self._labels, self._features.items()):
            governed = phrases.labelled(target) & (feature.value >= 0) & feature.inflects
            # Where few children are marked, those are no sample of the rest.
            if feature.marked(target) < 0.5 or not governed.any():
                continue
            for source in self._labels:
                pairs = phrases.pairs(phrases.labelled(source), governed)
                has_head = phrases.is_head[pairs[0]] | phrases.is_head[pairs[1]]
                if source != target and len(has_head) >= LEAST_CASES and has_head.mean() > 0.5:
                    bare = Property(phrases.name, EXCLUSION, source, target, feature=name)
                    for forbidden in _forbidden_sets(feature, pairs[1]):
                        yield Government(bare, self._conditions, self._features, pairs, forbidden)


def _forbidden_sets(feature: Feature, governed: Ints) -> Iterator[list[int]]:
    """All the values but one, for each that is common here; and each value alone that is common elsewhere."""
    values, odds = range(len(feature.names)), feature.odds[feature.kind[governed]].mean(0)
    for value in np.flatnonzero(np.bincount(feature.value[governed]) >= LEAST_CASES):
        yield [other for other in values if other != value]
    if len(values) > 2:
        yield from ([value] for value in values if odds[value] >= _RARE)
