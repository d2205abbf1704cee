"""Spellings that mean the same, so that a model meets one of them however the text was typed."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

PENN_ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}", "-PLUS-": "+"}
COMBINING = "\u0300-\u036f\u064b-\u065f\u0670"  # This is a class of characters: accents and Arabic vowels.
COLOUR_CODE = re.compile(r"\x1b(?:\[[0-9;:?]*[A-Za-z]|\(B)")
_ESCAPE_OR_MARK = re.compile(r"-[LR][RSC]B-|[\W_]")
_ARABIC_MARKS = [*range(0x064B, 0x0660), 0x0670, 0x0640]  # These are vowels, shadda, the dagger alif and tatweel.
_INVISIBLE = [0xAD, 0x061C, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, *range(0x2066, 0x206A), 0xFEFF]
_UNMARKED = dict.fromkeys(_ARABIC_MARKS + _INVISIBLE)
_ALIKE = {"ا": "أإآٱ", "ي": "ىی", "ء": "ؤئ", "ك": "ک", ",": "،", ";": "؛", "?": "؟", "'": "’‘ʼ", '"': "“”„", "oe": "œ"}
_FOLDED = _UNMARKED | {ord(variant): usual for usual, variants in _ALIKE.items() for variant in variants}


def unvocalised(text: str) -> str:
    """Without Arabic vowels, tatweel and invisible marks. Every letter stays as it is."""
    return text.translate(_UNMARKED)


def fold_text(text: str) -> str:
    """Unvocalised, and with one spelling for each alif, hamza, ya, comma, quote and ligature. Case is kept."""
    return unicodedata.normalize("NFKC", text).translate(_FOLDED)


@lru_cache(1 << 16)
def fold(word: str) -> str:
    """As `fold_text`, but a word is never left empty."""
    return fold_text(word) or word


@lru_cache(1 << 17)
def key_of(word: str) -> str:
    """What lexicons and patterns know a word by."""
    return fold(word).lower()


def letters_of(words: Iterable[str]) -> str:
    """What is the same in two copies of a sentence, however they are tokenised."""
    return _ESCAPE_OR_MARK.sub("", "".join(words)).lower()


def with_case_of(typed: str, word: str) -> str:
    """A word in lower case, with the capitals of the one that it replaces."""
    if typed.isupper() and sum(map(str.isalpha, typed)) > 1:
        return word.upper()
    return word[:1].upper() + word[1:] if typed[:1].isupper() else word


def shared_ending(one: str, other: str) -> int:
    """How many letters two words have in common at their ends."""
    size, most = 0, min(len(one), len(other))
    while size < most and one[~size] == other[~size]:
        size += 1
    return size
