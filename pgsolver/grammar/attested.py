"""The likeliest tree over some tags that uses only the productions a grammar was induced from.

A search from properties alone is slow under a large grammar, and takes any tree that violates nothing, however odd.
This tree is where that search starts.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nlargest

from pgsolver.grammar.category import Category
from pgsolver.trees.candidates import Candidate, phrases_of

_BEAM = 60  # unfinished productions kept over each span
_LONGEST = 60
_FRAGMENT = 8.0  # A sentence is preferred to a fragment that is this much likelier, in log probability.
_LATER_ROOT = 3.0
_RARE = 1 / 4000
_SENTENCE = re.compile(r"S|SINV|SQ|SBARQ|SENT|SMAIN|IP|CP|(?:S|IP|CP)-.*")

# A log probability, and the constituents so far with the topmost last.
_Item = tuple[float, tuple[Candidate, ...]]


@dataclass(eq=False)
class _Prefix:
    """A node in the trie of child sequences: the categories that may end here, and the best that may follow."""

    following: dict[str, _Prefix] = field(default_factory=dict)
    ending: dict[str, float] = field(default_factory=dict)
    outlook: float = -math.inf


def likeliest_tree(
    categories: Iterable[Category], tags: Sequence[Sequence[str]], roots: Sequence[str], chain: int
) -> list[Candidate] | None:
    """By CYK, with at most `chain` phrases over one span. None if the productions do not cover the tags."""
    start = _trie(categories)
    if not start.following or len(tags) > _LONGEST:
        return None
    complete: dict[tuple[int, int], dict[str, _Item]] = {}
    unfinished: dict[tuple[int, int], list[tuple[_Prefix, _Item]]] = {}
    for end in range(1, len(tags) + 1):
        for first in range(end - 1, -1, -1):
            prefixes: dict[_Prefix, _Item] = {}
            for middle in range(first + 1, end):
                _extend(unfinished[first, middle], complete[middle, end], prefixes)
            own_tags = tags[first] if end - first == 1 else ()
            found: dict[str, _Item] = {tag: (0.0, (Candidate(tag, first, end, 0),)) for tag in own_tags}
            _finish(prefixes, found, first, end, 1)
            for level in range(1 + bool(prefixes), chain + 1):
                _finish(_extend([(start, (0.0, ()))], found, {}), found, first, end, level)
            _extend([(start, (0.0, ()))], found, prefixes)
            complete[first, end] = found
            open_ = [pair for pair in prefixes.items() if pair[0].following]
            unfinished[first, end] = nlargest(_BEAM, open_, key=lambda pair: pair[0].outlook + pair[1][0])
    trees = [item for label, item in complete[0, len(tags)].items() if label in roots and item[1][-1].level]

    def merit(item: _Item) -> float:
        # The commonest roots come first.
        return item[0] - _FRAGMENT * is_fragment(item[1]) - _LATER_ROOT * (item[1][-1].label != roots[0])

    return list(max(trees, key=merit)[1]) if trees else None


def is_fragment(tree: Sequence[Candidate]) -> bool:
    """Whether it is no whole sentence, by the labels that treebanks use for those."""
    root = max(tree, key=lambda each: (each.end - each.start, each.level))
    whole = [each.label for each in tree if each.level and (each.start, each.end) == (root.start, root.end)]
    is_sentence = _SENTENCE.fullmatch(root.label) and all(each == "VP" or _SENTENCE.fullmatch(each) for each in whole)
    return not is_sentence or any(each.level and each.label in ("FRAG", "X") for each in tree)


def rare_productions(categories: Mapping[str, Category], tree: Sequence[Candidate]) -> list[str]:
    """Those that the treebank has too seldom to tell them from slips. A small category is given the benefit."""
    found = []
    for phrase, children in phrases_of(list(tree)):
        counts = categories[phrase.label].productions if phrase.label in categories else {}
        labels = tuple(child.label for child in children)
        if counts.get(labels, 0) + 1 < _RARE * sum(counts.values()):
            found.append(f"{phrase.label} → {' '.join(labels)}")
    return found


def _trie(categories: Iterable[Category]) -> _Prefix:
    start = _Prefix()
    for category in categories:
        phrases = sum(category.productions.values())
        for children, count in category.productions.items():
            prefix, score = start, math.log(count / phrases)
            for child in children:
                prefix = prefix.following.setdefault(child, _Prefix())
                prefix.outlook = max(prefix.outlook, score)
            prefix.ending[category.name] = score
    return start


def _extend(
    lefts: list[tuple[_Prefix, _Item]], rights: dict[str, _Item], into: dict[_Prefix, _Item]
) -> dict[_Prefix, _Item]:
    for prefix, (score, spans) in lefts:
        for label, (right_score, right_spans) in rights.items():
            longer = prefix.following.get(label)
            if longer and (longer not in into or score + right_score > into[longer][0]):
                into[longer] = score + right_score, spans + right_spans
    return into


def _finish(prefixes: dict[_Prefix, _Item], found: dict[str, _Item], start: int, end: int, level: int) -> None:
    for prefix, (score, spans) in prefixes.items():
        last = spans[-1]
        above = last.level + 1 if (last.start, last.end) == (start, end) else 1
        for name, own in prefix.ending.items():
            if above <= level and (name not in found or score + own > found[name][0]):
                found[name] = score + own, (*spans, Candidate(name, start, end, above))
