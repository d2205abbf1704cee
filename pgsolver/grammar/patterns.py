"""Patterns: labels with conditions on a child's features, its word and its place, as in ``nsubj[case=Acc]``."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple, Self

from pgsolver.errors import PgsolverError
from pgsolver.trees.spelling import key_of

ANY_LABEL = "*"
# Beside its morphological features, a child has these. The last four may have several values at once.
WORD, START, LEMMA, POS, SIDE, FUNCTION, HAS, WITH, SISTER = CONTEXT_FEATURES = (
    "word",
    "start",
    "lemma",
    "pos",
    "side",
    "function",
    "has",
    "with",
    "sister",
)

_VALUE = r""""(?:[^"\\\n]|\\.)+"|[^\s,|\[\]"=]+"""
_CONDITION = re.compile(rf"\s*([\w-]+(?:\[\w+\])?)\s*(!?=)\s*((?:{_VALUE})(?:\s*\|\s*(?:{_VALUE}))*)\s*(?:,|\Z)")


def start_of(form: str) -> tuple[str, str]:
    """A word's first two letters, which in Arabic show its article."""
    return START, key_of(form)[:2]


class Condition(NamedTuple):
    """The child has one of the `values` of the feature; if `negated`, it has none of them."""

    feature: str
    values: tuple[str, ...]
    negated: bool = False

    def __str__(self) -> str:
        values = (
            each if re.fullmatch(_VALUE, each) and each[0] != '"' else json.dumps(each, ensure_ascii=False)
            for each in self.values
        )
        return f"{self.feature}{'!=' if self.negated else '='}{'|'.join(values)}"

    @property
    def pairs(self) -> frozenset[tuple[str, str]]:
        """The features that decide it. Words are compared in lower case, and however their letters vary."""
        is_word = self.feature in (WORD, START, LEMMA, WITH)
        return frozenset((self.feature, key_of(value) if is_word else value) for value in self.values)


class Pattern(str):
    """Its text is its notation, so that it can stand wherever a label does. With no `labels`, any label will do."""

    labels: tuple[str, ...]
    conditions: tuple[Condition, ...]
    tests: list[tuple[frozenset[tuple[str, str]], bool]]

    def __new__(cls, labels: Iterable[str], conditions: Iterable[Condition] = ()) -> Self:
        labels, conditions = tuple(labels), tuple(conditions)
        name = "|".join(
            each if re.fullmatch(r"[\w$:/+.-]+", each) else json.dumps(each, ensure_ascii=False) for each in labels
        )
        pattern = super().__new__(
            cls, (name or ANY_LABEL) + (f"[{', '.join(map(str, conditions))}]" if conditions else "")
        )
        pattern.labels, pattern.conditions = labels, conditions
        pattern.tests = [(condition.pairs, condition.negated) for condition in conditions]
        return pattern

    def __reduce__(self) -> tuple[object, ...]:
        return Pattern, (self.labels, self.conditions)

    def matches(self, label: str, features: Collection[tuple[str, str]]) -> bool:
        """This picks the properties to encode and the children to point at. Verdicts come from the encoding."""
        if self.labels and label not in self.labels:
            return False
        return all(pairs.isdisjoint(features) == negated for pairs, negated in self.tests)


def read_conditions(text: str) -> list[Condition]:
    """From what stands between the square brackets."""
    conditions, at = list[Condition](), 0
    while at < len(text) or not conditions:
        if not (match := _CONDITION.match(text, at)):
            raise PgsolverError(
                f"cannot read the condition {text[at:].strip()[:40]!r}: write it like number=Plur or lemma!=be|have"
            )
        try:
            values = tuple(json.loads(each) if each[0] == '"' else each for each in re.findall(_VALUE, match[3]))
        except ValueError:
            raise PgsolverError(
                'bad escape in a quoted value: write \\\\ for a backslash and \\" for a quote'
            ) from None
        conditions.append(Condition(match[1].lower(), values, match[2] == "!="))
        at = match.end()
    return conditions


def abridged(formula: str) -> str:
    """With only the start of each long list of values."""
    return re.sub(r"(=(?:[^\s,|\]]+\|){3})(?:[^\s,|\]]+\|){2,}[^\s,|\]]+", r"\1…", formula)


def labels_of(label: str) -> tuple[str, ...]:
    return label.labels if isinstance(label, Pattern) else (label,)


def fits(label: str, child: str, features: Collection[tuple[str, str]]) -> bool:
    """Whether a child is one that a property's label, or pattern, speaks of."""
    return label.matches(child, features) if isinstance(label, Pattern) else label == child
