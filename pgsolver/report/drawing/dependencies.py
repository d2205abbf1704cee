"""Dependency trees: relations arch over the words, and violations hang under their parts of speech."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote

from pgsolver.report.drawing import lettering as ink
from pgsolver.report.drawing import parts
from pgsolver.report.drawing.canvas import Canvas
from pgsolver.report.drawing.figure import Figure, head_child
from pgsolver.report.drawing.parts import BOX, LANE
from pgsolver.trees.dependencies import split_label
from pgsolver.trees.nodes import Node

_GAP = 14
_LEVEL = 24
_FOOT = -17  # where arcs end, over the words
_TAGS = 27
_NOTE = 15  # This is the height of a line of features.
_GLOSS = 17
_ASIDE = 8  # arcs leave a word beside the arrow that reaches it


class _Arc(NamedTuple):
    """Between two words; a root has no `head`. `node` is the dependent with all that depends on it."""

    head: Node | None
    dependent: Node
    node: Node

    @property
    def relation(self) -> str:
        return unquote(split_label(self.node.source.label)[1])


def draw_dependencies(figure: Figure, canvas: Canvas) -> None:
    nodes, words = figure.nodes(), figure.leaves()
    head: dict[Node, Node] = {}
    for node in reversed(nodes):
        head[node] = head[child] if (child := head_child(node)) else node
    arcs = [_Arc(head[node], head[c], c) for node in nodes for c in node.children if head[c] is not head[node]]
    spans = [([arc.head or arc.node, arc.dependent], parts.box_width(arc.relation, ink.RELATION) + 26) for arc in arcs]
    spans += [([head[child] for child in mark.children], parts.pill_width(mark) + 30) for mark in figure.marks]
    notes = _notes(figure, head)
    interlinear = [
        (style, {word: gloss[row] for word, gloss in figure.glosses.items()})
        for row, style in enumerate((ink.TRANSLITERATION, ink.GLOSS))
        if any(figure.glosses[word][row] for word in words if word in figure.glosses)
    ]
    tags = _TAGS + _GLOSS * len(interlinear)
    widths = {
        word: max([0, *map(ink.FEATURE.width, notes[word]), *(style.width(own[word]) for style, own in interlinear)])
        for word in words
    }
    x = _columns(words, spans, widths)
    x |= {node: x[head[node]] for node in nodes}
    violating = {child for mark in figure.marks for child in mark.children}

    levels = parts.levels([(min(ends), max(ends)) for arc in arcs for ends in [(x[arc.head or arc.node], x[arc.node])]])
    roots = [(_Arc(None, head[root], root), max(levels, default=0) + 1) for root in figure.roots]
    placed = [*zip(arcs, levels, strict=True), *roots]
    middles = [_arrow(canvas, arc, level, x, arc.node in violating, figure) for arc, level in placed]
    for (arc, level), middle in zip(placed, middles, strict=True):
        style = ink.RELATION._replace(colour=ink.RED) if arc.node in violating and arc.head else ink.RELATION
        parts.label(
            canvas, (middle, _height(level)), arc.relation, style, differing=arc.dependent in figure.differing.arcs
        )

    headed = {head[node]: number for node, number in figure.phrases.items()}
    framed = {head[node] for node in violating}
    for word in words:
        canvas.text(x[word], 0, parts.word_of(word), parts.word_style(word))
        for row, (style, texts) in enumerate(interlinear):
            canvas.text(x[word], _TAGS - 3 + _GLOSS * row, texts[word], style)
        features = split_label(word.source.label)[2]
        with canvas.group("node", features * (features != "_"), phrase=headed.get(word)):
            style = ink.TAG._replace(colour=ink.BLUE, bold=True) if word in headed else ink.TAG
            parts.label(
                canvas, (x[word], tags), _part_of_speech(word), style, word in framed, word in figure.differing.nodes
            )
        for row, note in enumerate(notes[word], 1):
            canvas.text(x[word], tags + 4 + _NOTE * row, note, ink.FEATURE)
    feet = {word: tags + BOX / 2 + _NOTE * len(notes[word]) + 3 * bool(notes[word]) for word in words}
    hanging = [
        (mark, [(x[child], feet[head[child]]) for child in mark.children], max(feet.values()) + LANE * lane)
        for mark, lane in zip(figure.marks, parts.lanes(figure.marks, x), strict=True)
    ]
    parts.violations(canvas, hanging)


def _notes(figure: Figure, head: Mapping[Node, Node]) -> defaultdict[Node, list[str]]:
    """Each feature once, though a file writes ``Case=Nom`` where a property has ``case=Nom``."""
    notes = defaultdict(list[str], {word: list(own) for word, own in figure.notes.items()})
    for mark in figure.marks:
        for child, feature in zip(mark.children, mark.features, strict=False):
            if feature.lower() not in map(str.lower, notes[head[child]]):
                notes[head[child]].append(feature)
    return notes


def _part_of_speech(word: Node) -> str:
    return split_label(word.source.label)[0]


def _height(level: int) -> float:
    return _FOOT - 2 - _LEVEL * level


def _arrow(canvas: Canvas, arc: _Arc, level: int, x: dict[Node, float], violating: bool, figure: Figure) -> float:
    """Draw an arc, and say where its middle is."""
    end, differs = x[arc.dependent], arc.dependent in figure.differing.arcs
    colour = ink.RED if violating and arc.head else ink.AMBER if differs else ink.LINE
    canvas.arrowhead((end, _FOOT), ink.GREY if colour == ink.LINE else colour)
    if arc.head is None:
        canvas.lines([((end, _height(level)), (end, _FOOT - 6))], colour)
        return end
    start = x[arc.head] + (_ASIDE if end > x[arc.head] else -_ASIDE)
    canvas.arc((start, _FOOT), (end, _FOOT - 6), _height(level), colour, 1 if colour == ink.LINE else 1.6, differs)
    return (start + end) / 2


def _columns(
    words: list[Node], spans: list[tuple[list[Node], float]], widths: Mapping[Node, float]
) -> dict[Node, float]:
    """Words stand clear of one another, and the ends of each span far enough apart for what is written on it."""
    reach = defaultdict(list)
    for ends, room in spans:
        left, *others = sorted(ends, key=lambda word: word.start)
        if others:
            reach[others[-1]].append((left, room))
    x: dict[Node, float] = {}
    edge = 0.0
    for word in words:
        tag = parts.box_width(_part_of_speech(word), ink.TAG._replace(bold=True))
        half = (max(parts.word_style(word).width(parts.word_of(word)), tag, widths[word]) + _GAP) / 2
        x[word] = max([edge + half, *(x[left] + room for left, room in reach[word])])
        edge = x[word] + half
    return x
