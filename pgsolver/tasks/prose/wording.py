"""A violation in a writer's terms: what the words are, and then the rule that they break."""

from itertools import product

from pgsolver.grammar.glosses import PARTS_OF_SPEECH, RELATIONS, feature_name, value_name, with_article
from pgsolver.grammar.patterns import Pattern, labels_of
from pgsolver.grammar.properties import PropertyType
from pgsolver.grammar.wording import statement
from pgsolver.tasks.explanation.findings import finding
from pgsolver.tasks.prose.verdicts import Violation
from pgsolver.trees.dependencies import HEAD
from pgsolver.trees.rewording import ORPHAN, REPEATED

_TOLD = ("number", "gender", "person", "case", "definite", "verbform", "aspect", "degree", "mood", "tense")


def message(violation: Violation) -> str:
    """A property's comment is taken for its rule, if it reads on from "but"."""
    facts, rule = _Teller(violation).told()
    comment = " ".join(violation.prop.comment.split()).rstrip(".")
    if comment[:1].isupper():
        return f"{facts[:1].upper()}{facts[1:]}. {comment}."
    return f"{facts[:1].upper()}{facts[1:]}, but {comment or rule}."


class _Teller:
    def __init__(self, violation: Violation) -> None:
        self._violation, self._prop, self._phrase = violation, violation.prop, violation.phrase
        self._features = [dict(each) for each in self._phrase.characterization.production.features]
        self._sources, self._targets = self._phrase.places(self._prop.source), self._phrase.places(self._prop.target)

    def told(self) -> tuple[str, str]:
        match self._prop.type:
            case PropertyType.AGREEMENT:
                return self._agreement()
            case PropertyType.LINEARITY:
                late, early = self._sources[-1], self._targets[0]
                return (
                    f"{self._word(early)} comes before {self._word(late)}",
                    f"here the {self._role(late)} comes before the {self._role(early)}",
                )
            case PropertyType.UNIQUENESS:
                words = " and ".join(map(self._word, self._sources))
                kind = self._described(self._sources[0], self._prop.source) or f"{self._role(self._sources[0])}s"
                return (
                    f"{words} are {'both' if len(self._sources) == 2 else 'all'} {kind}",
                    "there is room for only one",
                )
            case PropertyType.REQUIREMENT:
                return self._requirement()
            case PropertyType.EXCLUSION:
                return self._exclusion()
        rule = statement(self._prop).rstrip(".")
        return finding(self._violation.analysis, self._phrase, self._prop)[1], rule[:1].lower() + rule[1:]

    def _agreement(self) -> tuple[str, str]:
        feature = self._prop.feature
        values = [own.get(feature) for own in self._features]
        source, target = next(
            (a, b)
            for a, b in product(self._sources, self._targets)
            if values[a] and values[b] and values[a] != values[b]
        )
        facts = " and ".join(
            f"{self._word(at)} is {value_name(feature, values[at] or '')}" for at in sorted((source, target))
        )
        return (
            facts,
            f"{with_article(self._role(source))} agrees with its {self._role(target)} in {feature_name(feature)}",
        )

    def _requirement(self) -> tuple[str, str]:
        source, target, children = self._sources[0], self._prop.target, self._phrase.children
        present = [at for at, label in enumerate(children) if label in labels_of(target) and at != source]
        if present and isinstance(target, Pattern):
            other = min(present, key=lambda at: (at < source, at))
            wanted = " and ".join(
                " or ".join(value_name(each.feature, value) for value in each.values) for each in target.conditions
            )
            actual = self._described(other, target)
            return f"{self._word(source)} goes with {self._word(other)}" + f", which is {actual}" * bool(
                actual
            ), f"it takes a word that is {wanted}"
        lacking = next((RELATIONS[label] for label in labels_of(target) if label in RELATIONS), "verb")
        if HEAD in labels_of(target) or lacking in ("auxiliary", "copula"):
            lacking = "finite verb"
        head = self._phrase.characterization.production.head or 0
        whose = (
            self._word(source) if source == head or lacking != "finite verb" else f"the clause of {self._word(head)}"
        )
        if source == head and lacking == "finite verb" and self._phrase.category not in ("VERB", "AUX"):
            whose = f"the clause of {whose}"
        return f"{whose} has no {lacking}", "here it needs one"

    def _exclusion(self) -> tuple[str, str]:
        source = self._sources[0]
        target = next((at for at in self._targets if at != source), source)
        function = (
            dict(self._phrase.characterization.production.features[target]).get("function") if self._features else None
        )
        if function == REPEATED:
            return f"{self._word(target)} is repeated", "a word is not said twice over"
        if function == ORPHAN:
            first, last = sorted((source, target))
            return (
                f"nothing links {self._word(first)} to {self._word(last)}"
                if first != last
                else f"{self._word(first)} depends on nothing"
            ), "a clause needs a verb"
        ends = sorted([(source, self._prop.source), (target, self._prop.target)])
        said = [f"{self._word(at)} is {described}" for at, label in ends if (described := self._described(at, label))]
        if len(said) == 2:
            return " and ".join(
                said
            ), f"such {with_article(self._role(source))} and such {with_article(self._role(target))} do not go together"
        other = next((at for at, label in ends if not self._described(at, label)), target)
        if said:
            return f"{said[0]} and goes with {self._word(other)}", f"that {self._role(other)} takes another form"
        return f"{self._word(ends[0][0])} goes with {self._word(ends[1][0])}", "they do not go together"

    def _word(self, place: int) -> str:
        return f"“{self._violation.analysis.words[self._violation.children[place]]}”"

    def _role(self, place: int) -> str:
        label = self._phrase.children[place]
        return PARTS_OF_SPEECH.get(self._phrase.category, "head") if label == HEAD else RELATIONS.get(label, label)

    def _described(self, place: int, label: str) -> str:
        """The child's own values of the features that the pattern asks about."""
        asked = {each.feature for each in label.conditions if not each.negated} if isinstance(label, Pattern) else set()
        if "verbform" in asked and asked & {"person", "number"}:
            asked.remove("verbform")
        own = self._features[place] if self._features else {}
        if {"verbform", "tense"} <= asked:
            return (
                f"a {value_name('tense', own['tense'])} participle"
                if own.get("verbform") == "Part" and "tense" in own
                else value_name("verbform", own["verbform"])
                if "verbform" in own
                else ""
            )
        return " and ".join(value_name(name, own[name]) for name in _TOLD if name in asked and name in own)
