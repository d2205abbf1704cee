"""Gold and test sentences side by side, and the first place where they part."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from pgsolver.errors import PgsolverError
from pgsolver.trees.buckwalter import bare
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import PENN_ESCAPES, fold

# What parsers and their tokenisers do to a word without making it another word.
_ESCAPE = re.compile("|".join(PENN_ESCAPES))
_QUOTE = re.compile("``|''|[`'\"‘’“”«»]")
_DECORATION = re.compile(r"[\\\s_\u0640\u064b-\u0652\u0670]")  # backslashes, spaces, Arabic vowels and tatweel
_ARABIC = re.compile(r"[\u0600-\u06ff]")
_UNSTABLE = re.compile("^ا?ل+|[ةته]$|[اويء]")
_SIGNS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹٪٫٬", "01234567890123456789%.,")
_ALEFS = str.maketrans("أإآٱ", "اااا")


def in_step(corpora: Sequence[Iterable[Sentence]]) -> Iterator[tuple[Sentence, ...]]:
    """One sentence of each corpus at a time, the gold one first. The corpora must end together."""
    for done, row in enumerate(zip_longest(*corpora)):
        if None in row:
            extra = next(sentence for sentence in row if sentence is not None)
            short = ("gold", "test", "other")[row.index(None)]
            cause = f"sentence {extra.number} has no counterpart: the {short} trees end after {done:,}"
            advice = "" if short == "gold" else "; a failed parse must keep its place, as (())"
            raise PgsolverError(cause + advice, extra.file, extra.line)
        yield row


def check_words(gold: Sentence, test: Sentence, *, ignore_words: bool = False) -> None:
    """Refuse two trees that are not over the same words or, with `ignore_words`, over as many."""
    if gold.tree is None or test.tree is None:
        return
    test.require(gold.kind, f"a {test.kind.name} tree cannot be scored against a {gold.kind.name} tree")
    expected, found = gold.tree.words(), test.tree.words()
    same_length = len(expected) == len(found)
    if expected == found or (same_length and ignore_words):
        return
    pairs = enumerate(zip(expected, found, strict=False))
    at = next((index for index, (right, given) in pairs if not same_word(right, given)), None)
    if at is None and same_length:
        return
    at = min(len(expected), len(found)) if at is None else at
    cause = (
        f"sentence {test.number} differs from the gold one at {gold.address}, from word {at + 1}: "
        f"it has {_excerpt(found, at)} where gold has {_excerpt(expected, at)}"
    )
    if same_length:
        advice = "if only the spelling differs, pass --ignore-words"
    else:
        advice = (
            f"it has {len(found)} words and gold has {len(expected)}: is a sentence missing, or tokenised otherwise?"
        )
        advice += " Other words are aligned only if their tokens spell the same text." * bool(gold.dependencies)
    raise PgsolverError(f"{cause}; {advice}", test.file, test.line)


def _excerpt(words: list[str], start: int) -> str:
    shown = " ".join(words[start : start + 4])[:80]
    return repr(shown + (" ..." if len(words) > start + 4 else "")) if shown else "no more words"


def same_word(one: str, other: str) -> bool:
    if bool(_ARABIC.search(one)) == bool(_ARABIC.search(other)):
        return _plain(one) == _plain(other)
    # Treebanks transliterate Arabic and parsers do not. They also restore letters that change before a suffix.
    ours, theirs = (_plain(fold(bare(word))).translate(_SIGNS) for word in (one, other))
    return ours == theirs or (
        bool(_ARABIC.search(ours) and _ARABIC.search(theirs)) and _skeleton(ours) == _skeleton(theirs)
    )


def _skeleton(word: str) -> str:
    """Without weak letters, a feminine ending, or the article, which loses letters after a preposition."""
    return _UNSTABLE.sub("", word)


def _plain(word: str) -> str:
    word = _ESCAPE.sub(lambda match: PENN_ESCAPES[match[0]], unicodedata.normalize("NFKC", word))
    return _DECORATION.sub("", _QUOTE.sub('"', word)).translate(_ALEFS).strip("-+")
