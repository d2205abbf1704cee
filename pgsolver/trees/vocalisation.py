"""The vowels of an Arabic word, carried over to another of its forms. A vowel that cannot be known is left out."""

import re
from difflib import SequenceMatcher

from pgsolver.trees.spelling import fold_text, unvocalised

_FATHATAN, _DAMMATAN, _KASRATAN, _FATHA, _DAMMA, _KASRA, _SHADDA = map(chr, range(0x064B, 0x0652))
_LETTER = re.compile("(?s)(.)([\u064b-\u0652\u0670]*)")
_ARTICLE, _FEMININE = "ال", "ة"
_PREFIXES = ("", _ARTICLE, "ا", "ت", "ي", "ن")
_SUFFIXES = ("", _FEMININE, "ا", "ت", "ن", "ي", "ات", "ان", "ون", "ين", "وا", "تا", "نا", "تم", "تان", "تين")
_VOWEL_BEFORE = {_FEMININE: _FATHA, "ا": _FATHA, "و": _DAMMA}
_DEFINITE = str.maketrans({_FATHATAN: _FATHA, _DAMMATAN: _DAMMA, _KASRATAN: _KASRA})


def with_vowels_of(typed: str, word: str) -> str:
    """Only an affix may differ: a broken plural has vowels of its own."""
    letters, marks = map(list, zip(*_LETTER.findall(typed.replace("ـ", "")) or [("", "")], strict=True))
    if not any(marks):
        return word
    word = unvocalised(word)
    old, new = fold_text("".join(letters)), fold_text(word)
    if len(old) != len(letters) or len(new) != len(word):
        return word
    start, first, size = SequenceMatcher(None, old, new, autojunk=False).find_longest_match()
    prefixes, suffixes = (old[:start], new[:first]), (old[start + size :], new[first + size :])
    if size < 2 or not set(prefixes) <= set(_PREFIXES) or not set(suffixes) <= set(_SUFFIXES):
        return word
    stem, before = marks[start : start + size], marks[:start] if start == first else [""] * first
    after = _ending(stem, marks[start + size :], *suffixes)
    if prefixes == (_ARTICLE, ""):  # The noun may now be indefinite or in construct, so its ending is not known.
        stem[0] = stem[0].replace(_SHADDA, "")
        (after or stem)[-1] = _doubling((after or stem)[-1])
    found = [*before, *stem, *after]
    spelt = "".join(letter + mark for letter, mark in zip(word, found, strict=True))
    if prefixes == ("", _ARTICLE):
        return spelt.translate(_DEFINITE)
    return spelt + "ا" if _FATHATAN in found[-1] and word[-1] not in "ةءاى" else spelt


def _doubling(marks: str) -> str:
    return _SHADDA * (_SHADDA in marks)


def _ending(stem: list[str], marks: list[str], old: str, new: str) -> list[str]:
    """The marks of the `new` suffix. The last vowel of the `stem` is changed to suit it."""
    if old == new:
        return marks
    last, case = stem[-1], ""
    if old in ("", _FEMININE, "ا"):
        case = (marks[-1] if old == _FEMININE else last + "".join(marks)).replace(_SHADDA, "")
    if new[:1] in _VOWEL_BEFORE:
        stem[-1] = _doubling(last) + _VOWEL_BEFORE[new[0]]
    elif old == _FEMININE and not new:
        stem[-1] = _doubling(last) + case
    elif {old, new} != {"", "ت"}:
        stem[-1] = _doubling(last)
    return [case] if new == _FEMININE else [""] * len(new)
