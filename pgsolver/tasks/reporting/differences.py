"""Where two trees of one sentence part, node by node."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from pgsolver.tasks.analysis import Analysis
from pgsolver.trees.dependencies import from_phrases, split_label
from pgsolver.trees.edits import MOVE, REATTACH
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import Node, Normalised

if TYPE_CHECKING:  # these load the solver, which a drawing does not need
    from pgsolver.tasks.checking import Checker
    from pgsolver.tasks.explanation.repair import Edit

Keys = dict[Node, Hashable]  # nodes of two trees match when their keys are equal


@dataclass(frozen=True)
class Unmatched:
    """What one tree has and the other lacks: phrases and tags; and the words whose head or relation is another."""

    nodes: set[Node] = field(default_factory=set)
    arcs: set[Node] = field(default_factory=set)

    def __bool__(self) -> bool:
        return bool(self.nodes or self.arcs)


class AgainstGold(NamedTuple):
    """`extra` is in the parse and `missing` in gold. `wrong` phrases differ from gold in label, span or children."""

    gold: Normalised
    extra: Unmatched
    missing: Unmatched
    wrong: set[Node]


def against_gold(analysis: Analysis, gold_tree: Tree, checker: Checker) -> AgainstGold:
    tree, parse, gold = analysis.sentence.tree, analysis.normalised, checker.view.normalise(gold_tree)
    if tree is None:
        return AgainstGold(gold, Unmatched(), Unmatched(), set())
    places = range(len(gold.words))
    ours, theirs = _keys(parse, places), _keys(gold, places)
    for given, right in zip(parse.words, gold.words, strict=True):
        # Through a mapping, a tag is right when gold has one of its readings.
        if given.source.label == right.source.label or right.label in checker.readings(given.source.label):
            ours[given] = theirs[right]
    productions = {_production(phrase, theirs) for phrase in gold.phrases}
    wrong = {phrase for phrase in parse.phrases if _production(phrase, ours) not in productions}
    our_arcs: Keys = {}
    their_arcs: Keys = {}
    if analysis.sentence.dependencies:
        ours, theirs = _tags(parse, places), _tags(gold, places)
        our_arcs, their_arcs = _arcs(tree, parse, places), _arcs(gold_tree, gold, places)
    extra = Unmatched(_unmatched(ours, theirs), _unmatched(our_arcs, their_arcs))
    return AgainstGold(gold, extra, Unmatched(_unmatched(theirs, ours), _unmatched(their_arcs, our_arcs)), wrong)


def changed(before: Analysis, after: Analysis, edits: Iterable[Edit]) -> Unmatched:
    """What is new in a repaired tree, or in a new place. Words may have moved, so they are told by their spelling."""
    was, now = (before.normalised, tuple(before.words)), (after.normalised, tuple(after.words))
    if before.sentence.dependencies and before.sentence.tree and after.sentence.tree:
        tags = _unmatched(_tags(*now, features=True), _tags(*was, features=True))
        return Unmatched(tags, _unmatched(_arcs(after.sentence.tree, *now), _arcs(before.sentence.tree, *was)))
    old, new = _keys(*was), _keys(*now)
    moved = {(edit.label, was[1][slice(*edit.span)]) for edit in edits if edit.kind in (MOVE, REATTACH)}
    displaced = _unmatched(_under_parents(new), _under_parents(old))
    return Unmatched(_unmatched(new, old) | {node for node in displaced if new[node] in moved})


def _keys(tree: Normalised, words: Sequence[Hashable]) -> Keys:
    return {node: (node.label, words[node.start : node.end]) for node in (*tree.words, *tree.phrases)}


def _under_parents(keys: Keys) -> Keys:
    return {child: (key, keys[child]) for node, key in keys.items() for child in node.children if child in keys}


def _production(phrase: Node, keys: Keys) -> Hashable:
    return keys[phrase], *(keys.get(child, child.label) for child in phrase.children)


def _tags(tree: Normalised, words: Sequence[Hashable], features: bool = False) -> Keys:
    labels = {node: split_label(node.source.label) for node in tree.words}
    return {node: (words[node.start], tag, features and marked) for node, (tag, _, marked) in labels.items()}


def _arcs(tree: Tree, normalised: Normalised, words: Sequence[Hashable]) -> Keys:
    return {
        node: (words[node.start], token.relation, words[token.head - 1] if token.head else None)
        for node, token in zip(normalised.words, from_phrases(tree).tokens, strict=True)
    }


def _unmatched(ours: Keys, theirs: Keys) -> set[Node]:
    """Each node of theirs matches one of ours at most: a chain such as NP → NP has the same key twice."""
    spare = Counter(theirs.values())
    unmatched = set()
    for node, key in ours.items():
        spare[key] -= 1
        if spare[key] < 0:
            unmatched.add(node)
    return unmatched
