"""Words with their tags: ``the/DT dog/NN barks/VBZ|NNS``."""

import re

from pgsolver.errors import PgsolverError
from pgsolver.trees.spelling import COLOUR_CODE

_TOKEN = re.compile(r"[^ \t\r\n\f\v\x1c-\x1e\x85\u2028\u2029]+")
_ALTERNATIVE = re.compile(r"(?:##.*?##|[^|])+")  # a bar inside ##features## separates no tags


def split_tokens(line: str) -> list[str]:
    """Only ASCII spaces and line ends separate tokens. Another space may stand inside a token, but is none itself."""
    return [token for token in _TOKEN.findall(COLOUR_CODE.sub("", line)) if not token.isspace()]


def read_tagged(line: str, file: str | None = None, number: int | None = None) -> list[tuple[str, tuple[str, ...]]]:
    """Each word with its possible tags. The last slash ends the word."""
    tagged = []
    for token in split_tokens(line):
        word, _, tags = token.rpartition("/")
        if not (word and (choices := _ALTERNATIVE.findall(tags))):
            raise PgsolverError(f"{token!r} is not a word with its tag, such as dog/NN or barks/VBZ|NNS", file, number)
        tagged.append((word, tuple(choices)))
    return tagged
