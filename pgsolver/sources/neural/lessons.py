"""Treebanks as a network learns them: words, and the numbers of their tags and of their spans' or arcs' labels."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pgsolver.sources.arrays import Indices
from pgsolver.sources.morphology.tagging import Tag
from pgsolver.sources.tagger.dictionary import TagDictionary
from pgsolver.trees.candidates import Span, chains_of, spans_of
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.tree import Tree

# A tag's columns, a relation alone, or a unary chain of categories from the lowest up.
Label = tuple[str, ...]

_CHAINS = 60  # Each chain slows every span, so a rarer one of several labels is learned as its topmost.
_DAMAGED = 2  # One sentence in this many is also learned with an error in it.
_RUN, _HELD_OUT_RUNS, _HELD_OUT_SHARE = 10, 40, 0.03


class Gold(NamedTuple):
    """A sentence's tags, and its `links`: rows of start, end and chain, or of dependent, head and relation."""

    tags: Indices
    links: Indices


class Lessons(NamedTuple):
    """The sentences that are `held_out` serve to calibrate the network, and do not train it."""

    words: list[list[str]]
    gold: list[Gold]
    tags: list[Label]
    labels: list[Label]
    held_out: list[int]

    def dictionary(self) -> TagDictionary:
        return TagDictionary.of_sentences(self.words, np.concatenate([own.tags for own in self.gold]), len(self.tags))


def phrase_lessons(trees: Sequence[Tree]) -> Lessons:
    """The trees are normalised, and each has a word."""
    spans = list(map(spans_of, trees))
    chains = list(map(chains_of, spans))
    uses = Counter(chain for own in chains for chain in own.values() if len(chain) > 1)
    kept = {chain for chain, _ in uses.most_common(_CHAINS)}
    return _numbered(
        [tree.words() for tree in trees],
        [[(span.label,) for span in own if not span.level] for own in spans],
        [{span: chain if chain in kept else chain[-1:] for span, chain in own.items()} for own in chains],
        _held_out(len(trees)),
    )


def dependency_lessons(
    treebank: Sequence[DependencyTree], damage: Callable[[DependencyTree], DependencyTree | None]
) -> Lessons:
    """Damaged copies teach the parser to keep a writer's error in the tree, and not to explain it away."""
    held_out = _held_out(len(treebank))
    copies = (damage(treebank[at]) for at in range(0, len(treebank), _DAMAGED) if at not in held_out)
    sentences = [tree.tokens for tree in (*treebank, *copies) if tree is not None and tree.tokens]
    return _numbered(
        [[token.form for token in tokens] for tokens in sentences],
        [list(map(Tag.of, tokens)) for tokens in sentences],
        [{(at, token.head or 0): (token.relation,) for at, token in enumerate(tokens, 1)} for tokens in sentences],
        held_out,
    )


def _numbered(
    words: list[list[str]], tags: Sequence[Sequence[Label]], links: list[dict[Span, Label]], held_out: list[int]
) -> Lessons:
    tag_numbers = {tag: number for number, tag in enumerate(sorted({tag for own in tags for tag in own}))}
    numbers = {label: number for number, label in enumerate(sorted({label for own in links for label in own.values()}))}
    gold = [
        Gold(
            np.array([tag_numbers[tag] for tag in own_tags], np.int32),
            np.array([(*ends, numbers[label]) for ends, label in own_links.items()], np.int32).reshape(-1, 3),
        )
        for own_tags, own_links in zip(tags, links, strict=True)
    ]
    return Lessons(words, gold, list(tag_numbers), list(numbers), held_out)


def _held_out(count: int) -> list[int]:
    """They come in runs, since a sentence among its neighbours is easier than new text."""
    runs = min(_HELD_OUT_RUNS, int(count * _HELD_OUT_SHARE / _RUN))
    return [count * run // runs + at for run in range(runs) for at in range(_RUN)]
