"""The language of a text, by its script and its commonest words."""

import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from functools import cache
from itertools import count
from typing import NamedTuple

from pgsolver.formats.shipped import DATA
from pgsolver.trees.spelling import fold_text

_WORD = re.compile(r"[^\W\d_]+")
_MOST_WORDS = 500
_UNLISTED_RANK = 20_000  # A word that a language does not list counts as if it had this rank there.
_FAVOUR = 3.5  # This is in log odds.
_FEWEST_WORDS = 2  # A single word is too little to turn a user away.
# These letters are no word's in English, and none in Arabic.
_LETTERS = {"fr": "àâçèéêëîïôùû", "es": "ñ¿¡áíóú", "de": "ßäöü", "fa": "پچژگ", "ur": "ٹڈڑںھےہ"}
_LETTER_WEIGHT = 2.5


class Language(NamedTuple):
    """Where only the script is known, there is no `code`."""

    code: str
    name: str


@cache
def _profiles() -> dict[Language, tuple[str, dict[str, int]]]:
    """Each language's script, and the ranks of its commonest words."""
    rows = json.loads((DATA / "languages.json").read_text(encoding="utf-8"))["languages"]
    return {
        Language(row["code"], row["name"]): (row["script"], dict(zip(row["words"].split(), count(1)))) for row in rows
    }


def identify(text: str, favoured: Collection[str]) -> Language:
    """A `favoured` language wins unless the evidence is clearly against it; with no evidence, the first listed does."""
    words = _WORD.findall(fold_text(text))[:_MOST_WORDS]
    scripts = Counter(unicodedata.name(letter, "?").split()[0] for word in words for letter in word)
    script = scripts.most_common(1)[0][0] if scripts else "LATIN"
    # A capital inside a sentence marks a name, which says little of the language around it.
    common = [word.lower() for place, word in enumerate(words) if not place or not word.istitle()]

    def score(language: Language) -> float:
        ranks, letters = _profiles()[language][1], _LETTERS.get(language.code, "")
        evidence = sum(math.log(_UNLISTED_RANK / ranks.get(word, _UNLISTED_RANK)) for word in common)
        marked = {word for word in common if any(letter in word for letter in letters)}
        if language.code not in favoured and len(marked) + len(ranks.keys() & common) < _FEWEST_WORDS:
            return -math.inf
        return evidence + _LETTER_WEIGHT * len(marked) + _FAVOUR * (language.code in favoured)

    written_so = [language for language, (own, _) in _profiles().items() if own == script]
    return max(written_so, key=score, default=Language("", f"in the {script.title().replace('Cjk', 'Chinese')} script"))


def commonest_words(text: str) -> dict[str, int]:
    """The ranks, from 1, of the commonest words in the language of a text."""
    return _profiles().get(identify(text, ("en", "fr", "ar")), ("", {}))[1]
