"""How a treebank cuts text into words, where treebanks differ."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

_JOINERS = "-–/:+=<>±×"

_QUOTES = (('"', '"'), ("“", "”"), ("``", "''"), ("«", "»"))
_COMPOUND = re.compile(r"(?:[^\W\d_]|['-])+(?:_(?:[^\W\d_]|['-])+)+")
_LEAST_COMPOUND_SHARE = 0.001
_CLEAR_MAJORITY = 3
_LEAST_PREFIX_COUNT = 3


class TokenHabits(NamedTuple):
    """`cuts` are the joiners that are words of their own, as the hyphen is in ``wild - type``.

    A hyphen stays after one of the `prefixes`. `compounds` are words such as ``bien_que``, in lower case.
    `quotes` are the opening and the closing one.
    """

    cuts: str = ""
    prefixes: Sequence[str] = ()
    compounds: Sequence[str] = ()
    quotes: Sequence[str] = ("“", "”")


def token_habits(sentences: Sequence[Sequence[str]]) -> TokenHabits:
    words = [word.lower() for word in chain.from_iterable(sentences)]
    counts = Counter(words)
    inside = {joiner: sum(count for word, count in counts.items() if joiner in word[1:-1]) for joiner in _JOINERS}
    cuts = "".join(joiner for joiner in _JOINERS if counts[joiner] > _CLEAR_MAJORITY * inside[joiner])
    quotes = max(_QUOTES, key=lambda pair: sum(counts[quote] for quote in set(pair)))
    return TokenHabits(cuts, _prefixes(words) if "-" in cuts else [], _compounds(words, counts), list(quotes))


def _prefixes(words: list[str]) -> list[str]:
    joined = Counter(word.partition("-")[0] for word in words if "-" in word[1:-1])
    apart = Counter(word for word, following in pairwise(words) if following == "-")
    return sorted(
        prefix for prefix, count in joined.items() if prefix.isalpha() and count >= _LEAST_PREFIX_COUNT + apart[prefix]
    )


def _compounds(words: list[str], counts: Counter[str]) -> list[str]:
    """Those that are written as one word more often than as several."""
    parts = {tuple(word.split("_")): count for word, count in counts.items() if _COMPOUND.fullmatch(word)}
    if sum(parts.values()) < _LEAST_COMPOUND_SHARE * len(words):
        return []  # a few identifiers, not a habit
    openings = {compound[:2] for compound in parts}
    lengths = {len(compound) for compound in parts}
    starts = (start for start, pair in enumerate(pairwise(words)) if pair in openings)
    apart = Counter(tuple(words[start : start + length]) for start in starts for length in lengths)
    return sorted("_".join(compound) for compound, count in parts.items() if count > apart[compound])
