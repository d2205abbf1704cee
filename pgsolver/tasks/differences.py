"""Where two trees of one sentence part, node by node."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from pgsolver.tasks.analysis import Analysis
from pgsolver.tasks.checking import Checker
from pgsolver.trees.dependencies import from_phrases
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import Node, Normalised


class AgainstGold(NamedTuple):
    """`extra` and `missing` are the nodes that only the parse has, and that only gold has.

    In a dependency tree they are the words with another head or relation. `wrong` has the parse's phrases that differ
    from gold in label, span or children.
    """

    gold: Normalised
    extra: set[Node]
    missing: set[Node]
    wrong: set[Node]


def against_gold(analysis: Analysis, gold_tree: Tree, checker: Checker) -> AgainstGold:
    parse, gold = analysis.normalised, checker.view.normalise(gold_tree)
    if analysis.sentence.tree is None:
        return AgainstGold(gold, set(), set(), set())
    # Through a mapping, a tag is right when gold has one of its readings.
    pairs = zip(parse.words, gold.words, strict=True)
    relabelled = {
        given: right.label
        for given, right in pairs
        if right.label in checker.readings(given.source.label) or given.source.label == right.source.label
    }
    places, dependencies = range(len(gold.words)), analysis.sentence.dependencies is not None
    ours, theirs = _keys(parse, places, relabelled), _keys(gold, places)
    productions = {_production(phrase, theirs) for phrase in gold.phrases}
    wrong = {phrase for phrase in parse.phrases if _production(phrase, ours) not in productions}
    if dependencies:
        ours, theirs = _arcs(analysis.sentence.tree, parse, places), _arcs(gold_tree, gold, places)
    return AgainstGold(gold, _unmatched(ours, theirs), _unmatched(theirs, ours), wrong)


def changed(before: Analysis, after: Analysis) -> set[Node]:
    """What is new in a repaired tree. Words may have moved, so they are told by their spelling."""
    dependencies = before.sentence.dependencies is not None
    old, new = (
        _arcs(each.sentence.tree, each.normalised, each.words)
        if dependencies and each.sentence.tree
        else _keys(each.normalised, tuple(each.words))
        for each in (before, after)
    )
    return _unmatched(new, old)


def _keys(tree: Normalised, words: Sequence[Hashable], labels: dict[Node, str] | None = None) -> dict[Node, Hashable]:
    nodes = (*tree.words, *tree.phrases)
    return {node: ((labels or {}).get(node, node.label), words[node.start : node.end]) for node in nodes}


def _arcs(tree: Tree, normalised: Normalised, words: Sequence[Hashable]) -> dict[Node, Hashable]:
    return {
        node: (word, token.relation, words[token.head - 1] if token.head else None)
        for node, word, token in zip(normalised.words, words, from_phrases(tree).tokens, strict=True)
    }


def _production(phrase: Node, keys: dict[Node, Hashable]) -> Hashable:
    return keys[phrase], *(keys.get(child, child.label) for child in phrase.children)


def _unmatched(ours: dict[Node, Hashable], theirs: dict[Node, Hashable]) -> set[Node]:
    """Each node of theirs matches one of ours at most: a chain such as NP → NP has the same key twice."""
    spare = Counter(theirs.values())
    unmatched = set()
    for node, key in ours.items():
        spare[key] -= 1
        if spare[key] < 0:
            unmatched.add(node)
    return unmatched
