"""Where two trees of one sentence part, node by node."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from pgsolver.grammar.analysis import Analysis
from pgsolver.trees.edits import MOVE, REATTACH
from pgsolver.trees.kinds import PHRASE_STRUCTURE, Keys, TreeKind
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.tree import Tree

if TYPE_CHECKING:  # these load the solver, which a drawing does not need
    from pgsolver.tasks.characterize import Checker
    from pgsolver.trees.edits import Edit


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
    kind, places = analysis.sentence.kind, range(len(gold.words))
    # Through a mapping, a tag is right when gold has one of its readings.
    alike = {
        given: right
        for given, right in zip(parse.words, gold.words, strict=True)
        if given.source.label == right.source.label or right.label in checker.readings(given.source.label)
    }

    def keys(seen_as: TreeKind) -> tuple[Keys, Keys]:
        theirs = seen_as.node_keys(gold, places)
        return seen_as.node_keys(parse, places) | {given: theirs[right] for given, right in alike.items()}, theirs

    ours, theirs = keys(PHRASE_STRUCTURE)
    productions = {_production(phrase, theirs) for phrase in gold.phrases}
    wrong = {phrase for phrase in parse.phrases if _production(phrase, ours) not in productions}
    ours, theirs = keys(kind)
    our_arcs, their_arcs = kind.arc_keys(tree, parse, places), kind.arc_keys(gold_tree, gold, places)
    extra = Unmatched(_unmatched(ours, theirs), _unmatched(our_arcs, their_arcs))
    return AgainstGold(gold, extra, Unmatched(_unmatched(theirs, ours), _unmatched(their_arcs, our_arcs)), wrong)


def changed(before: Analysis, after: Analysis, edits: Iterable[Edit]) -> Unmatched:
    """What is new in a repaired tree, or in a new place. Words may have moved, so they are told by their spelling."""
    was, now = (before.normalised, tuple(before.words)), (after.normalised, tuple(after.words))
    kind = before.sentence.kind
    assert before.sentence.tree is not None and after.sentence.tree is not None
    arcs = _unmatched(kind.arc_keys(after.sentence.tree, *now), kind.arc_keys(before.sentence.tree, *was))
    old, new = kind.node_keys(*was, features=True), kind.node_keys(*now, features=True)
    moved = {(edit.label, was[1][slice(*edit.span)]) for edit in edits if edit.kind in (MOVE, REATTACH)}
    displaced = _unmatched(_under_parents(new), _under_parents(old))
    return Unmatched(_unmatched(new, old) | {node for node in displaced if new[node] in moved}, arcs)


def _under_parents(keys: Keys) -> Keys:
    return {child: (key, keys[child]) for node, key in keys.items() for child in node.children if child in keys}


def _production(phrase: Node, keys: Keys) -> Hashable:
    return keys[phrase], *(keys.get(child, child.label) for child in phrase.children)


def _unmatched(ours: Keys, theirs: Keys) -> set[Node]:
    """Each node of theirs matches one of ours at most: a chain such as NP → NP has the same key twice."""
    spare = Counter(theirs.values())
    unmatched = set()
    for node, key in ours.items():
        spare[key] -= 1
        if spare[key] < 0:
            unmatched.add(node)
    return unmatched
