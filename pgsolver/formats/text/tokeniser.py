"""Raw English, French or Arabic text to sentences of words, cut the way a model's treebank cuts them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import cycle, pairwise, product

from pgsolver.formats.text.habits import TokenHabits
from pgsolver.trees.spelling import COLOUR_CODE, COMBINING
from pgsolver.trees.whole_words import ABBREVIATIONS, INITIALS, STOPS, chunks_of

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_ESCAPED_BRACKET = r"-[LR][RSC]B-"
_LETTER = rf"[\w{COMBINING}\u200c\u200d]"
# Letters and digits, held together by one joiner at a time: wild-type, l'eau, E13.5, 1,000, 12:30.
_WORD = rf"{_LETTER}+(?:(?:[-‐‑–/.'’&+=]|(?<=\d)[,:٫٬](?=\d)){_LETTER}+)*"
_TOKEN = re.compile(rf"{_ESCAPED_BRACKET}|(?P<word>{_WORD})|\.{{2,}}|-{{2,}}|``|''|\S")

_ENGLISH_CLITIC = re.compile(r"(.+?)(n['’]t|['’](?:s|re|ve|ll|d|m))", re.IGNORECASE)
_FRENCH_ELISION = re.compile(r"((?:[cdjlmnst]|qu|jusqu|lorsqu|puisqu|quoiqu)['’])(.+)", re.IGNORECASE)
_FRENCH_CLITIC = re.compile(r"(.+?)((?:-t)?-(?:je|tu|ils?|elles?|on|nous|vous|ce|moi|toi|les?|la|lui|leur|y|en|ci|là))")
_ARABIC = re.compile("[\u0621-\u064a]")
_CONJUNCTIONS = ("", "و", "ف")
_PARTICLES = ("", "ب", "ل", "ك", "س")
_PRONOUNS = ("", "ه", "ها", "هم", "هما", "هن", "ك", "كم", "كما", "كن", "نا", "ني", "ي")

_STOPS = frozenset(STOPS)
_CLOSERS = frozenset({")", "]", "}", "”", "’", "»", "''", "-RRB-"})
_LONGEST_COMPOUND = 6
_LONGEST_WORD = 100  # characters; a longer run is no word, and is left alone


class Tokeniser:
    """`knows` says whether a word is in the model's vocabulary. Such a word is not cut further."""

    def __init__(self, knows: Callable[[str], bool], habits: TokenHabits) -> None:
        self._in_vocabulary = knows
        self._cuts = re.compile(f"([{re.escape(habits.cuts)}])") if habits.cuts else None
        self._prefixes = frozenset(habits.prefixes)
        self._compounds = frozenset(habits.compounds)
        self._quotes = habits.quotes

    def sentences(self, text: str) -> list[list[str]]:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", COLOUR_CODE.sub("", text))).rstrip()
        words = [
            word
            for start, end, is_whole in chunks_of(text)
            for word in ([text[start:end]] if is_whole else self._cut(text[start:end], is_last=end == len(text)))
        ]
        quotes = cycle(self._quotes)  # a straight quote does not show whether it opens or closes
        return [
            self._with_compounds([next(quotes) if word == '"' else word for word in words[start:end]])
            for start, end in pairwise([*sentence_starts(words), len(words)])
        ]

    def _knows(self, word: str) -> bool:
        return self._in_vocabulary(word) or self._in_vocabulary(word.lower())

    def _cut(self, chunk: str, is_last: bool) -> list[str]:
        """The words in a run of text without spaces."""
        if not chunk.endswith(".") and self._in_vocabulary(chunk):
            return [chunk]
        words: list[str] = []
        position = 0
        while match := _TOKEN.search(chunk, position):
            word, position = match[0], match.end()
            following = chunk[position : position + 1]
            if not match["word"] or len(word) > _LONGEST_WORD:
                words.append(word)
            elif following and self._keeps(word, following, ends_text=is_last and position + 1 == len(chunk)):
                words.append(word + following)
                position += 1
            else:
                words += self._cut_word(word)
        return words

    def _keeps(self, word: str, following: str, ends_text: bool) -> bool:
        """Whether the next character belongs to the word, as in ``e.g.``, ``Ca2+`` and ``l'``."""
        if following != ".":
            return following in "+'’" and self._knows(word + following)
        if INITIALS.fullmatch(word):
            return True
        is_initial = len(word) == 1 and word.isupper()
        is_known = word.isalpha() and self._in_vocabulary(word + ".") and not self._knows(word)
        return not ends_text and (word in ABBREVIATIONS or is_initial or is_known)

    def _cut_word(self, word: str) -> list[str]:
        if self._knows(word):
            return [word]
        if (match := _FRENCH_ELISION.fullmatch(word)) and self._knows(match[1]):
            return [match[1], *self._cut_word(match[2])]
        if (match := _FRENCH_CLITIC.fullmatch(word)) and self._knows(match[2]):
            return [*self._cut_word(match[1]), match[2]]
        if match := _ENGLISH_CLITIC.fullmatch(word):
            return [*self._cut_word(match[1]), match[2]]
        if _ARABIC.match(word):
            return self._cut_arabic(word)
        return self._cut_at_joiners(word)

    def _cut_at_joiners(self, word: str) -> list[str]:
        words: list[str] = []
        for piece in self._cuts.split(word) if self._cuts else [word]:
            if len(words) > 1 and words[-1] == "-" and words[-2].lower() in self._prefixes:
                words[-2:] = [f"{words[-2]}-{piece}"]
            else:
                words.append(piece)
        return words

    def _cut_arabic(self, word: str) -> list[str]:
        """Take off the fewest clitics that leave a known word; or else those before a definite article."""
        cuts = []
        for conjunction, particle, pronoun in product(_CONJUNCTIONS, _PARTICLES, _PRONOUNS):
            clitics = [clitic for clitic in (conjunction, particle, pronoun) if clitic]
            if word.startswith(conjunction + particle) and word.endswith(pronoun) and all(map(self._knows, clitics)):
                stem = word[len(conjunction + particle) : len(word) - len(pronoun)]
                spellings = [stem]
                if particle == "ل" and stem.startswith("ل"):  # the article loses its alif
                    spellings.insert(0, "ا" + stem)
                if pronoun and stem.endswith("ت"):  # a final ta marbuta opens
                    spellings.append(stem[:-1] + "ة")
                known = next((spelling for spelling in spellings if self._knows(spelling)), None)
                is_definite = not pronoun and spellings[0].startswith("ال") and len(spellings[0]) > 4
                if len(stem) > 1 and (known or is_definite):
                    parts = [part for part in (conjunction, particle, known or spellings[0], pronoun) if part]
                    cuts.append((not known, len(parts), parts))
        return min(cuts)[2] if cuts else [word]

    def _with_compounds(self, words: list[str]) -> list[str]:
        if not self._compounds:
            return words
        merged, start = [], 0
        while start < len(words):
            runs = (words[start : start + length] for length in range(_LONGEST_COMPOUND, 1, -1))
            run = next((run for run in runs if _spelt(run) in self._compounds), words[start : start + 1])
            merged.append("_".join(run))
            start += len(run)
        return merged


def _spelt(run: list[str]) -> str:
    return "_".join(run).lower().replace("’", "'")


def sentence_starts(words: Sequence[str]) -> list[int]:
    """A sentence ends after a stop and the quotes or brackets that close on it, unless lower case follows."""
    starts: list[int] = []
    stopped = in_quotes = False
    for at, word in enumerate(words):
        closes = word in _CLOSERS or (word == '"' and in_quotes)
        in_quotes ^= word == '"'
        is_stop = bool(word) and _STOPS.issuperset(word)
        continues = word.islower() or word in ",;:،؛" or is_stop or closes
        if not starts or (stopped and not continues):
            starts.append(at)
        stopped = is_stop or (stopped and closes)
    return starts
