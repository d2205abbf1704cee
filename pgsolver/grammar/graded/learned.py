"""Learned properties: statements about a phrase and its children, with blanks that a treebank fills and weighs.

A schema is its own wording. Each blank names a role and something about it, as in ``{child.head.tag}``, or a relation
between roles, as in ``{side}``. Nothing depends on a language beyond the tagset's head rules.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

# What a property holds of: a tag, a phrase, a phrase with one child, or with two or three that follow one another.
KINDS = WORD, PHRASE, LINK, PAIR, TRIPLE = range(5)
ROLES = ("phrase", "child", "previous", "earlier")  # a tag stands in the first role
CHILD, PREVIOUS, EARLIER = 1, 2, 3
MOST_BLANKS = 4

_BLANK = re.compile(r"\{([\w.]+)\}")


class Schema(NamedTuple):
    type: str
    kind: int
    wording: str

    @property
    def blanks(self) -> list[str]:
        return _BLANK.findall(self.wording)

    def filled(self, values: Sequence[str]) -> str:
        remaining = iter(values)
        return _BLANK.sub(lambda _: next(remaining), self.wording)


class LearnedProperty(NamedTuple):
    """A positive `weight` favours the trees in which the statement holds: it is added to their log odds."""

    type: str
    statement: str
    weight: float


CALIBRATION = "calibration"  # how far to trust the source: weighed like the properties, but not one of them


def _schemas(name: str, kind: int, *wordings: str) -> list[Schema]:
    """`{P}`, `{C}`, `{B}` and `{A}` are short for the labels of the phrase, the child, and the two before it."""
    labels = dict(zip(("{P}", "{C}", "{B}", "{A}"), ROLES, strict=True))
    spelt = (re.sub(r"\{[PCBA]\}", lambda short: f"{{{labels[short[0]]}.label}}", wording) for wording in wordings)
    return [Schema(name, kind, wording) for wording in spelt]


SCHEMAS = (
    *_schemas(CALIBRATION, WORD, "a tag with {phrase.odds}"),
    *_schemas(CALIBRATION, PHRASE, "a phrase with {phrase.odds}", "{P} with {phrase.odds}"),
    *_schemas(
        "tagging",
        WORD,
        "{phrase.head.word} is {P}",
        "a word in {phrase.head.ending} of shape {phrase.head.shape} is {P}",
        "{P} follows {phrase.before.word}",
        "{P} precedes {phrase.after.word}",
        "{P} stands between {phrase.before.tag} and {phrase.after.tag}",
        "{phrase.head.word} is {P} before {phrase.after.word}",
        "{phrase.head.word} is {P} after {phrase.before.word}",
        "{phrase.head.word} is {P} before {phrase.after.tag}",
        "{phrase.head.word} is {P} after {phrase.before.tag}",
    ),
    *_schemas(
        "extent",
        PHRASE,
        "{P} has {phrase.length}",
        "{P} holds {phrase.marks}",
        "{P} begins with {phrase.first.word}",
        "{P} ends with {phrase.last.word}",
        "{P} follows {phrase.before.word}",
        "{P} precedes {phrase.after.word}",
        "{P} begins with {phrase.first.tag} after {phrase.before.tag}",
        "{P} ends with {phrase.last.tag} before {phrase.after.tag}",
        "{P} stands between {phrase.before.tag} and {phrase.after.tag}",
        "{P} runs from {phrase.first.word} to {phrase.last.word}",
        "{P} begins with {phrase.first.word} after {phrase.before.word}",
        "{P} ends with {phrase.last.word} before {phrase.after.word}",
        "{P} stands between {phrase.before.word} and {phrase.after.word}",
        "{P} of {phrase.length} runs from shape {phrase.first.shape} to shape {phrase.last.shape}",
        "{P} ends with a word in {phrase.last.ending} before {phrase.after.tag}",
        "{P} begins with a word in {phrase.first.ending} after {phrase.before.tag}",
        "{P} follows {phrase.second_before.tag} and {phrase.before.word}",
        "{P} precedes {phrase.after.word} and {phrase.second_after.tag}",
        "{P} runs from {phrase.first.tag} to {phrase.last.tag} after {phrase.before.tag}",
    ),
    *_schemas(
        "projection",
        PHRASE,
        "{phrase.head.word} heads {P}",
        "{phrase.head.tag} heads {P} of {phrase.length}",
        "{phrase.head.word} heads {P} after {phrase.before.word}",
    ),
    *_schemas(
        "complementation",
        LINK,
        "{P} has {C} as {rank}, {distance}",
        "{P} of {phrase.head.tag} has {C} {side}",
        "{P} of {phrase.head.word} has {C} {side}",
        "{P} has {C} of {child.head.word} {side}",
        "{P} has {C} of {child.head.tag} {side}",
        "{P} of {phrase.head.tag} has a child of {child.head.tag} {distance}",
        "{P} of {phrase.head.word} has a child of {child.head.tag} {side}",
        "{P} whose head governs {phrase.object.word} has {C} {side}",
    ),
    *_schemas("complementation", PAIR, "{P} of {phrase.head.word} has {B} and then {C}"),
    *_schemas(
        "attachment",
        LINK,
        "{P} of {phrase.head.word} has a child of {child.head.word} {side}",
        "{P} of {phrase.head.tag} has a child of {child.head.word} {distance}",
        "{P} of a word in {phrase.head.ending} has a child of {child.head.word} {side}",
        "{P} has a child of {child.head.word} governing {child.object.word} {side}",
        "{phrase.head.word} takes {child.head.word} governing {child.object.word}",
        "{P} whose head governs {phrase.object.word} has a child of {child.head.word} {side}",
    ),
    *_schemas(
        "position",
        LINK,
        "{P} has, as {rank}, {C} beginning with {child.first.word}",
        "{P} has, as {rank}, {C} ending with {child.last.word}",
        "{P} has, as {rank}, {C} after {child.before.word}",
        "{P} has, as {rank}, {C} before {child.after.word}",
        "{P} has, as {rank}, {C} of {child.length}",
        "{P} after {phrase.before.tag} has {C} as {rank}",
        "{P} before {phrase.after.tag} has {C} as {rank}",
        "{P} after {phrase.before.word} has {C} as {rank}",
    ),
    *_schemas(
        "succession",
        PAIR,
        "in {P}, {C} follows {B}",
        "in {P}, {C} follows {B} ending with {previous.last.word}",
        "in {P}, {C} beginning with {child.first.word} follows {B}",
        "two children of {P} meet between {previous.last.word} and {child.first.word}",
        "in {P}, {C} begins between {previous.last.tag} and {child.first.tag}",
        "in {P}, {C} of {child.head.word} follows {B}",
        "in {P}, {C} follows {B} of {previous.head.word}",
        "in {P}, a child of {child.head.word} follows one of {previous.head.word}",
        "in {P}, a child of {child.length} follows {B} of {previous.length}",
        "in {P}, {C} begins between shapes {previous.last.shape} and {child.first.shape}",
        "in {P}, a child of {child.head.tag}, {side}, follows one of {previous.head.tag}",
        "two children of {P} meet between words in {previous.last.ending} and {child.first.ending}",
    ),
    *_schemas(
        "succession",
        TRIPLE,
        "{P} has {A}, {B} and {C} in a row",
        "in {P}, a child of {earlier.head.word} is followed by {B} and {C}",
        "in {P}, a child of {child.head.word} follows {A} and {B}",
    ),
    *_schemas(
        "likeness",
        TRIPLE,
        "in {P}, {B} joins children of {earlier.head.word} and {child.head.word}",
        "in {P}, {B} joins children of {earlier.head.tag} and {child.head.tag}",
        "in {P}, the heads of {C} and of the child across {B} are {likeness}",
        "in {P}, the first words of {C} and of the child across {B} are {opening_likeness}",
        "in {P}, {C} is {balance} the child across {B}",
    ),
    *_schemas(
        "likeness",
        LINK,
        "the heads of {P} and of its {C} {side} are {head_likeness}",
        "the head of {P} and what is governed in its {C} {side} are {object_likeness}",
    ),
)
