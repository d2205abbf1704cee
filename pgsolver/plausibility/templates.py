"""What is counted and what is learned about a phrase, in the vocabulary of `context`."""

import re

from pgsolver.plausibility.context import LINK, PAIR, PHRASE, ROLES, TRIPLE, WORD, Distribution, Schema

CALIBRATION = "calibration"  # These weights say how far to trust the source, and are never given as reasons.


def _spelt(text: str) -> str:
    """`{P}`, `{C}`, `{B}` and `{A}` are short for the labels of the phrase, the child, and the two before it."""
    roles = dict(zip(("{P}", "{C}", "{B}", "{A}"), ROLES, strict=True))
    return re.sub(r"\{[PCBA]\}", lambda short: f"{{{roles[short[0]]}.label}}", text)


def _counted(name: str, kind: int, given: str, outcome: str) -> Distribution:
    return Distribution(name, kind, _spelt(given), _spelt(outcome))


def _schemas(name: str, kind: int, *wordings: str) -> list[Schema]:
    return [Schema(name, kind, _spelt(wording)) for wording in wordings]


# A lexicalised grammar stores these counts by name, so a name must keep its conditions.
DISTRIBUTIONS = (
    _counted("projection", PHRASE, "{phrase.head_child} {phrase.head.label} {phrase.head.word}", "{P}"),
    _counted("government", PHRASE, "{P} {phrase.head_child} {phrase.head.label} {phrase.head.word}", "{phrase.parent}"),
    _counted(
        "adjacency",
        PAIR,
        "{child.first.tag} {child.before.tag} {child.second.tag} {child.second_before.tag}",
        "{P} {B} {C}",
    ),
    _counted(
        "word adjacency",
        PAIR,
        "{child.first.tag} {child.before.tag} {child.first.word} {child.before.word}",
        "{P} {B} {C}",
    ),
    _counted("bracketing", PHRASE, "{phrase.tags} {phrase.words}", "{P} {phrase.children}"),
    _counted("left edge", LINK, "{C} {child.before.tag} {child.first.tag} {child.before.word}", "{child.begins}"),
    _counted("tagging", WORD, "{phrase.head.last_letters} {phrase.head.word}", "{P}"),
)
# This one needs no words, so it can be counted from the productions of a plain grammar.
SUCCESSION = _counted("succession", TRIPLE, "{P} {B} {A}", "{C}")
# In these two, the phrase is any of those that could take the child.
ATTACHMENT = _counted(
    "attachment",
    LINK,
    "{child.category} {separator} {phrase.category} {nearness} "
    "{phrase.head.label} {child.introducer} {phrase.head.word}",
    "{taken}",
)
COORDINATION = _counted(
    "coordination", LINK, "{child.category} {phrase.category} {head_likeness} {nearness} {phrase.head.label}", "{taken}"
)

# A sentence is generated twice over: word by word, and from each head outwards. Here every role is a word.
WORD_SEQUENCE = (
    _counted(
        "next part of speech",
        TRIPLE,
        "{previous.pos} {earlier.pos} {previous.cell} {previous.lemma} {earlier.lemma}",
        "{child.pos}",
    ),
    _counted(
        "next features",
        TRIPLE,
        "{child.pos} {previous.pos} {previous.cell} {previous.lemma} {earlier.cell}",
        "{child.cell}",
    ),
    _counted("next lemma", TRIPLE, "{child.pos} {previous.pos} {previous.lemma} {earlier.lemma}", "{child.lemma}"),
)
DEPENDENTS = (
    _counted(
        "next arc",
        PAIR,
        "{child.side} {phrase.pos} {previous.arc} {phrase.function} {phrase.cell} {phrase.lemma}",
        "{child.arc}",
    ),
    _counted(
        "dependent's features",
        PAIR,
        "{child.pos} {child.function} {phrase.pos} {phrase.cell} {phrase.lemma}",
        "{child.cell}",
    ),
    _counted("dependent's lemma", PAIR, "{child.pos} {child.function} {phrase.lemma}", "{child.lemma}"),
)
# Which of a cell's forms is written, as with "a" and "an", depends on how the next word begins.
SANDHI = (_counted("form", PAIR, "{previous.lemma} {previous.cell} {child.initial} {child.lemma}", "{previous.word}"),)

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
