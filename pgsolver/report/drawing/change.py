"""One side of a change to a tree: the part of it that matters, with dashes on what the other side lacks."""

from dataclasses import replace

from pgsolver.grammar.analysis import Analysis
from pgsolver.report.drawing.figure import Figure, Mark, glosses_of
from pgsolver.report.drawing.svg import figure_svg
from pgsolver.tasks.reporting.differences import Unmatched, changed
from pgsolver.trees.concordance import abridged
from pgsolver.trees.dependencies import Token
from pgsolver.trees.nodes import Node
from pgsolver.trees.tree import Tree
from pgsolver.trees.walks import postorder, preorder

_DRAWN_WHOLE = 12  # Of a sentence with more words, only the phrase around the change is drawn.
_UNFOLDED = 2  # A phrase of this many words is no wider with its structure than without.


class Side:
    """`word` is the place of the word at fault, and `places` are those of the words that must be shown."""

    def __init__(self, analysis: Analysis, other: Analysis, marks: list[Mark], word: int) -> None:
        self._analysis, self._marks, self._word = analysis, marks, word
        ours, theirs, differing = _tokens(analysis), _tokens(other), changed(other, analysis, ())
        has_same_words = bool(ours) and analysis.words == other.words
        pairs = zip(analysis.normalised.words, ours, theirs, strict=True) if has_same_words else ()
        self._notes = {node: own for node, token, rival in pairs if (own := _differences(token, rival))}
        self._differing = Unmatched(differing.nodes | set(self._notes), differing.arcs)
        spanned = *self._differing.nodes, *differing.arcs, *(mark.phrase for mark in marks)
        self.places = {word, *(place for node in spanned for place in (node.start, node.end - 1))}
        self.places |= {head - 1 for node in differing.arcs if (head := ours[node.start].head)}

    def roots(self) -> list[Node]:
        """The lowest phrase that holds the places and a few words more."""
        tree, first, last = self._analysis.normalised, min(self.places), max(self.places)
        holding = (
            phrase
            for phrase in (tree.phrases if len(tree.words) > _DRAWN_WHOLE else ())
            if phrase.start <= first and last < phrase.end and phrase.end - phrase.start > _UNFOLDED
            # Where branches cross, a span may have words of other phrases.
            if self.places <= {node.start for node in preorder([phrase])}
        )
        return next(([phrase] for phrase in holding), tree.roots)

    def svg(self) -> str:
        roots, marks, differing = self.roots(), self._marks, self._differing
        if self._analysis.sentence.dependencies is None:
            opened = {*differing.nodes, *(mark.phrase for mark in marks)}
            roots, copies = _folded(roots, opened, self._word, self._analysis.words)
            differing = Unmatched({copies[node] for node in differing.nodes if node in copies})
            marks = [
                mark._replace(phrase=copies[mark.phrase], children=tuple(copies[each] for each in mark.children))
                for mark in marks
                if mark.phrase in copies
            ]
        else:
            marks = [mark for mark in marks if mark.phrase in preorder(roots)]
        glosses = glosses_of(self._analysis.sentence, self._analysis.normalised.words)
        return figure_svg(Figure(roots, marks, differing, as_filed=True, notes=self._notes, glosses=glosses))


def _folded(roots: list[Node], opened: set[Node], word: int, words: list[str]) -> tuple[list[Node], dict[Node, Node]]:
    """The tree with just the words of each long phrase that has no part in the change; and the copy of each node."""
    copies: dict[Node, Node] = {}
    concerned = set(opened)
    for node in postorder(roots):
        if node.start <= word < node.end or not concerned.isdisjoint(node.children):
            concerned.add(node)
        if node in concerned or node.end - node.start <= _UNFOLDED:
            copies[node] = replace(node, children=tuple(copies[child] for child in node.children))
        else:
            text = " ".join(abridged(words[node.start : node.end], 4))
            copies[node] = replace(node, children=(), source=Tree(node.source.label, word=text))
    return [copies[root] for root in roots], copies


def _tokens(analysis: Analysis) -> tuple[Token, ...]:
    return analysis.sentence.dependencies.tokens if analysis.sentence.dependencies else ()


def _differences(token: Token, rival: Token) -> list[str]:
    """What a drawing would not show otherwise."""
    features = [each for each in token.features.split("|") if each not in ("_", *rival.features.split("|"))]
    return [token.xpos] * (token.xpos not in ("_", rival.xpos)) + features
