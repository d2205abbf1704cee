"""Errors put into the sentences of a treebank, under the tree that the writer would have meant.

A tagger and a parser that have met such sentences do not explain an error away. Not every change is an error: an
object may well be plural.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Literal

from pgsolver.sources.morphology.entries import Reading, distance
from pgsolver.sources.morphology.lexicon import Lexicon
from pgsolver.trees.dependencies import DependencyTree, Token, dependents_of, non_projective, universal
from pgsolver.trees.rewording import doubled, reordered, replaced, subtree, without
from pgsolver.trees.spelling import key_of, with_case_of

Kind = Literal["inflect", "move", "double", "drop"]

_SHARES: dict[Kind, float] = {"inflect": 0.55, "move": 0.2, "double": 0.05, "drop": 0.2}
_DROPPED = ("nsubj", "obj", "cop", "aux")
_LONGEST_PART = 4
_TRIES = 12


class Damager:
    def __init__(self, treebank: Sequence[DependencyTree], lexicon: Lexicon, seed: int) -> None:
        self._lexicon, self._random = lexicon, random.Random(seed)
        self._cells: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for token in (token for tree in treebank for token in tree.tokens):
            self._cells[token.upos, Reading.of(token).features][token.xpos] += 1

    def __call__(self, tree: DependencyTree) -> DependencyTree | None:
        """One change of a random kind, or None if the sentence allows none of that kind."""
        [kind] = self._random.choices(list(_SHARES), list(_SHARES.values()))
        change: Callable[[DependencyTree, int], DependencyTree | None] = getattr(self, f"_{kind}")
        places = [at for at, token in enumerate(tree.tokens) if token.upos != "PUNCT"]
        for place in self._random.sample(places, min(len(places), _TRIES)):
            if (found := change(tree, place)) is not None and len(found.tokens) > 1:
                return found
        return None

    def _inflect(self, tree: DependencyTree, place: int) -> DependencyTree | None:
        token = tree.tokens[place]
        reading = Reading.of(token)
        cells = [
            cell
            for cell in self._lexicon.paradigms(token.upos).sisters(reading.features)
            if (token.upos, cell) in self._cells
        ]
        # A slip is to a common form, and to a near one.
        weights = [
            self._cells[token.upos, cell].total() ** 0.7 / 3 ** distance(reading.features, cell) for cell in cells
        ]
        for cell in self._random.choices(cells, weights, k=4) if cells else ():
            for form in self._lexicon.spell(reading._replace(features=cell), (token.form, reading.features))[:1]:
                if key_of(form) != key_of(token.form) and form in self._lexicon:
                    xpos = self._cells[token.upos, cell].most_common(1)[0][0]
                    new = Token(
                        with_case_of(token.form, form) if not place or token.upos == "PROPN" else form,
                        token.lemma,
                        token.upos,
                        xpos,
                        cell,
                    )
                    return replaced(tree, place, new)
        return None

    def _move(self, tree: DependencyTree, place: int) -> DependencyTree | None:
        """A short dependent changes places with the head or the sister beside it."""
        head, own = (tree.tokens[place].head or 0) - 1, subtree(tree, place)
        if head < 0 or len(own) > _LONGEST_PART or non_projective(tree.heads):
            return None
        sisters = [word - 1 for word in dependents_of(tree.heads)[head + 1] if tree.tokens[word - 1].upos != "PUNCT"]
        parts = [[head], *(subtree(tree, sister) for sister in sisters)]
        beside = [
            part for part in parts if len(part) <= _LONGEST_PART and (part[-1] + 1 == own[0] or own[-1] + 1 == part[0])
        ]
        if not beside:
            return None
        left, right = sorted([own, self._random.choice(beside)])
        order = [*range(left[0]), *right, *left, *range(right[-1] + 1, len(tree.tokens))]
        return self._recased(tree, reordered(tree, order), order.index(0))

    def _double(self, tree: DependencyTree, place: int) -> DependencyTree | None:
        return self._recased(tree, doubled(tree, place), 1 if not place else 0)

    def _drop(self, tree: DependencyTree, place: int) -> DependencyTree | None:
        token = tree.tokens[place]
        if token.head:
            gone = subtree(tree, place) if universal(token.relation) in _DROPPED else []
        else:
            gone = [place] if token.upos == "VERB" else []
        if not 0 < len(gone) <= _LONGEST_PART or len(gone) == len(tree.tokens):
            return None
        return self._recased(tree, without(tree, gone), 0)

    def _recased(self, old: DependencyTree, new: DependencyTree, first: int) -> DependencyTree:
        """The capital mostly stays at the start, or it would give the error away. The old start is now at `first`."""
        if not old.tokens[0].form.istitle() or self._random.random() < 0.2:
            return new
        moved = new.tokens[first]
        if first and moved.lemma[:1].islower():
            new = replaced(new, first, moved._replace(form=moved.form.lower()))
        return replaced(new, 0, new.tokens[0]._replace(form=with_case_of("Aa", new.tokens[0].form)))
