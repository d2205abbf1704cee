"""What is one word, and what is a mark, whatever a treebank has taught."""

import re
from collections.abc import Iterator

STOPS = ".!?؟۔…"
ADDRESS = r"(?:https?://|ftp://|www\.)[^\s<>\"،؛؟]*[\w/]|(?<![\w.+-])[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+"
_FEMININE = r"(?:e|ne|le|te|se|ve|ère|t?rice|ice|euse)"
# These are the ways of writing French for both genders at once.
INCLUSIVE = (
    r"(?<!\w)[^\W\d_]{2,40}+"
    rf"(?:(?:[·‧⋅∙•][^\W\d_]+)+|\.{_FEMININE}(?:\.?s)?\b|-e-s\b|\({_FEMININE}s?\)(?:s\b|\(s\))?)"
)
_ARABIC_LETTER = "[\u0621-\u065f]"
_ARABIC_NUMBER = r"(?<!\d)\d++(?:[٫٬]\d++)+"
# After a number the same letters name an era, and may end the sentence.
ARABIC_TITLE = r"(?<![\w\u064b-\u065f.])(?<!\d\s)(?:و?[أا]\.د|و?د|[أامص])\.(?!\.)(?=\s*\w)"
_ARABIC_MARK = rf"[؛؟]+|(?<!\d)،|،(?!\d)|(?<={_ARABIC_LETTER})[,;](?={_ARABIC_LETTER})"
_WHOLE = re.compile("|".join([ADDRESS, INCLUSIVE, _ARABIC_NUMBER, ARABIC_TITLE, _ARABIC_MARK]))
_CHUNK = re.compile(r"\S+")
_UNINFLECTED = re.compile(rf"{ADDRESS}|{INCLUSIVE}|[*_|\\{{}}^~]+")

INITIALS = re.compile(r"(?:[^\W\d_]\.)+[^\W\d_]|Ph\.D")
ABBREVIATIONS = frozenset(
    "Mr Mrs Ms Dr Drs Prof St Mt Jr Sr Inc Ltd Co Corp Fig Figs fig Eq Ref vs cf al approx ca pp vol etc MM av".split()  # noqa: SIM905
)


def chunks_of(text: str) -> Iterator[tuple[int, int, bool]]:
    """The runs without a space, divided around what is sure to be one word; and whether each is such a word."""
    done = 0
    for whole in _WHOLE.finditer(text):
        yield from ((*chunk.span(), False) for chunk in _CHUNK.finditer(text, done, whole.start()))
        yield *whole.span(), True
        done = whole.end()
    yield from ((*chunk.span(), False) for chunk in _CHUNK.finditer(text, done))


def hides_its_form(word: str) -> bool:
    """Whether it is an address, an inclusive form or stray markup, whose features are not to be judged."""
    return _UNINFLECTED.fullmatch(word) is not None


def is_abbreviation(chunk: str) -> bool:
    """Whether its full stop seldom ends a sentence."""
    word = chunk.lstrip("([“«\"'").removesuffix(".").replace(".-", ".")
    is_initial = len(word) == 1 and word.isalpha() and not word.islower() and word != "I"
    return (
        chunk.endswith(".")
        and word != "etc"
        and (is_initial or word in ABBREVIATIONS or bool(INITIALS.fullmatch(word)))
    )
