"""What the classifier sees: the attributes of words, and the templates that combine them."""

from collections.abc import Sequence
from functools import lru_cache
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pgsolver.sources.transition.beam import ATOMS, ATTRIBUTES
from pgsolver.sources.transition.word_classes import long_class
from pgsolver.trees.dependencies import Token

# The relations that name a phrase's preposition or subordinator, in Universal Dependencies.
MARKERS = ("case", "mark")
_AGREEING = ("Gender", "Number", "Case", "Definite")

# Templates are separated by commas and line ends; beam.ATOMS lists their atoms.
# These choose between Put, LocalLeft and LocalRight.
MOVES = """
b0.form, b0.kind, b0.lemma b0.tag, s0.form, s0.kind, s0.lemma s0.tag, s1.kind, s1.lemma s1.tag
b1.form, b1.kind, b1.lemma b1.tag, b2.lemma, b2.kind, b0.morphology, s0.morphology, b1.morphology
s0.tag b0.tag, s0.kind b0.kind, s0.lemma b0.lemma, s0.lemma b0.tag, s0.tag b0.lemma, s0.form b0.kind, s0.kind b0.form
s0.morphology b0.tag, s0.tag b0.morphology, s0.ending s0.tag b0.tag, s0.tag b0.tag b0.ending
b0.kind b1.kind, b0.lemma b1.lemma, b0.lemma b1.kind, b0.kind b1.lemma, b0.tag b1.lemma b2.tag, b0.lemma b1.lemma b2.tag
s0.tag b0.tag b1.tag, s0.kind b0.kind b1.kind, s0.tag b0.tag b1.lemma, s0.lemma b0.tag b1.tag, s0.tag b0.lemma b1.tag
s0.lemma b0.tag b1.lemma, s0.tag b0.lemma b1.lemma, b0.tag b1.tag b2.tag, b0.tag b1.tag b2.tag b3.tag
s0.tag b0.tag b1.tag b2.tag, b0.kind b1.lemma b2.kind, b0.tag b1.lemma b2.lemma
s1.tag s0.tag b0.tag, s1.kind s0.kind b0.kind, s1.lemma s0.tag b0.tag, s1.tag s0.lemma b0.tag, s1.tag s0.tag b0.lemma
s2.tag s1.tag s0.tag b0.tag, s1.tag s0.tag b0.tag b1.tag
s0.tag b0.tag s0.left, s0.tag b0.tag s0.right, s0.tag b0.tag b0.left, s0.tag b0.tag b0.right
s0.tag b0.tag s0_left.tag, s0.tag b0.tag s0_right.tag, s0.tag b0.tag b0_left.tag, s0.tag b0.tag b0_right.tag
s0.tag b0.tag s0_left.lemma, s0.tag b0.tag s0_right.lemma, s0.tag b0.tag b0_left.lemma, s0.tag b0.tag b0_right.lemma
s0.tag s0.left s0.left2, s0.tag s0.right s0.right2, b0.tag b0.left b0.left2, b0.tag b0.right b0.right2
s0.kind s0.left_set b0.tag, s0.kind s0.right_set b0.tag, s0.tag b0.kind b0.left_set, s0.tag b0.kind b0.right_set
s0.tag s0.left_set b0.tag b0.left_set, b0.kind b0.left_set b1.kind, b0.kind b0.right_set b1.kind
s0.lemma s0.right_set, b0.lemma b0.right_set, b0.lemma b0.left_set, s0.lemma s0.left_set
s0.tag s0.lefts s0.rights, b0.tag b0.lefts b0.rights, s1.tag s1.right s0.tag b0.tag, s1.kind s1.left_set s0.tag b0.tag
s0.lemma b0_marker.lemma b0.tag, s0.kind b0_marker.lemma b0.kind, s0.tag b0_marker.lemma b0.lemma
s0.lemma b0_marker.lemma b0.lemma, s0_marker.lemma s0.tag b0_marker.lemma b0.tag, s0.ending b0_marker.lemma
s0_right_marker.lemma s0.right b0_marker.lemma b0.tag, s1.lemma s0_marker.lemma s0.tag b0.tag
b0_marker.lemma b0.tag b1.lemma, b0_right_marker.lemma b0.tag b0.right b1.lemma, s0_marker.lemma s0.tag b0.kind
b0_marker.lemma b0.tag b1.tag b2.lemma, s0_marker.lemma b0_marker.lemma b0_first.lemma
s0.tag b0.tag distance, s0.lemma distance, b0.lemma distance, s0.tag b0.tag b0_marker.lemma distance
s0.tag b0.tag verbs_between punctuation_between, s0.kind b0.kind agreement, s1.tag s0.tag b0.tag s1_agreement
s0.tag b0.tag agreement b0.left, s0.morphology b0.morphology b0.left
s0.tag b0.tag b0_first.lemma, s0.tag b0.tag s0_first.lemma, s0_first.lemma b0_first.lemma b0.tag
s0.tag b0.tag s0_last.lemma, s0_last.tag b0_first.tag s0.tag b0.tag, b0_first.lemma b0.tag b1.lemma
b0_first.lemma b0_last.lemma s0.tag, b0_last.kind b0.tag b1.kind
s0.tag s0_after.tag b0_before.tag b0.tag, s0_before.tag s0.tag b0_before.tag b0.tag
s0.tag s0_after.tag b0.tag b0_after.tag
s0.tag b0.tag next_verb.kind, b0.kind b1.lemma next_verb.kind, s0.tag b0.left b1.tag next_verb.kind
valence b1.tag, s0.valences b0.valences s0.tag b0.tag
"""

# These choose the relation of an arc.
RELATIONS = """
bias, s0.kind, b0.kind, s0.lemma, b0.lemma, s0.form s0.tag, b0.form b0.tag, s0.morphology, b0.morphology
s0.tag b0.tag, s0.kind b0.kind, s0.lemma b0.tag, s0.tag b0.lemma, s0.lemma b0.lemma
s0.tag b0.tag distance, s0.tag b0.tag agreement, s0.tag b0.tag b1.tag, s1.tag s0.tag b0.tag
s0.tag b0.tag b0.left_set, s0.tag b0.tag s0.left_set, s0.tag b0.tag s0.right_set, s0.tag b0.tag b0.right_set
s0.tag b0.tag b0_marker.lemma, s0.lemma b0.tag b0_marker.lemma, s0.tag b0.lemma b0_marker.lemma
s0_marker.lemma s0.tag b0.tag, s0.tag b0.tag b0_first.lemma, s0.tag b0.tag s0_first.lemma
s0.kind s0.left b0.kind b0.left, s0.lemma b0.kind b0.left, s0.lemma b1.kind b0.tag, s0.tag b0.lemma b0.left_set
"""

# These choose the valences of the word that a Put uncovers.
VALENCES = """
b1.lemma b1.kind, b1.lemma b2.kind, b1.lemma b2.lemma, b1.lemma b2.tag b3.tag, b1.lemma b0.kind
b1.lemma next_verb.lemma, valence valence2
valence b1.kind, valence b1.lemma, valence b1.tag b0.kind, valence b1.tag b2.tag
b1.lemma b1.tag next_verb_after.kind, b1.lemma next_verb.lemma next_verb_after.kind, b1.lemma b1.tag b0.tag
valence b1.kind b0.kind, valence b1.kind b2.kind, valence b1.tag b0.lemma, valence b1.tag s0.kind b0.kind
"""


def compile_templates() -> tuple[NDArray[np.uint32], NDArray[np.bool_]]:
    """The templates for `beam.search`, and (3, templates): whether each is among the moves', relations', valences'."""
    groups = [
        [template.strip() for line in group.strip().splitlines() for template in line.split(",")]
        for group in (MOVES, RELATIONS, VALENCES)
    ]
    names = sorted({name for group in groups for name in group})
    rows = [[_hash(name), *[ATOMS.index(atom) for atom in name.split()], 0, 0, 0][:5] for name in names]
    return np.array(rows, np.uint32), np.array([[name in group for name in names] for group in groups])


def encode_words(tokens: Sequence[Token]) -> NDArray[np.int64]:
    """Shape (1 + words + 4, ATTRIBUTES): a row for no word, the words, and rows for what lies past the end."""
    rows = [
        (0,) * len(ATTRIBUTES),
        *[_attributes(each.form, each.lemma, each.upos, each.xpos, each.features) for each in tokens],
        *[(1,) * 6 + (0,) * 4] * 4,
    ]
    words = np.array(rows, np.int64)
    verbs = np.where(words[:, -2], np.arange(len(words)), len(words) - 1)
    words[:, -3] = np.minimum.accumulate(verbs[::-1])[::-1]
    words[:, -2:] = words[:, -2:].cumsum(axis=0)
    return words


@lru_cache(1 << 16)
def _attributes(form: str, lemma: str, upos: str, xpos: str, features: str) -> tuple[int, ...]:
    form = form.lower()
    tag, kind, morphology, *rest = _tag_attributes(upos, xpos, features)
    return _hash(form), _hash(form if lemma == "_" else lemma), tag, kind, morphology, _hash(form[-3:]), *rest


@lru_cache(1 << 12)
def _tag_attributes(upos: str, xpos: str, features: str) -> tuple[int, ...]:
    values = dict(feature.partition("=")[::2] for feature in features.split("|"))
    inflection = sum((_hash(values[name]) % 255 + 1) << 8 * i for i, name in enumerate(_AGREEING) if name in values)
    tags = (xpos if upos == "_" else upos), long_class(upos, xpos, features), f"{upos} {features}"
    return *map(_hash, tags), inflection, 0, upos in ("VERB", "AUX"), upos == "PUNCT"


def _hash(text: str) -> int:
    return crc32(text.encode(errors="replace"))
