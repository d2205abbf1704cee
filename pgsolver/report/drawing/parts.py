"""What both kinds of tree have: labels, words and the arcs of violations."""

from collections.abc import Iterable, Mapping, Sequence

from pgsolver.report.drawing import lettering as ink
from pgsolver.report.drawing.canvas import Canvas, Point
from pgsolver.report.drawing.figure import Mark
from pgsolver.report.drawing.lettering import Style
from pgsolver.report.text import direction
from pgsolver.trees.nodes import Node

Interval = tuple[float, float]

BOX = 20  # the height of a label
LANE = 24  # between one violation's arc and the next


def word_of(leaf: Node) -> str:
    return leaf.source.word or ""


def word_style(leaf: Node) -> Style:
    return ink.ARABIC_WORD if direction(word_of(leaf)) == "rtl" else ink.WORD


def box_width(text: str, style: Style) -> float:
    return max(style.width(text) + 10, 22)


def pill_width(mark: Mark) -> float:
    return ink.FORMULA.width(mark.text) + 32


def levels(intervals: Sequence[Interval]) -> list[int]:
    """The level of each interval, from 1, such that it lies above all the shorter ones that it overlaps."""
    found = [0] * len(intervals)
    placed: list[tuple[float, float, int]] = []
    for index in sorted(range(len(intervals)), key=lambda index: intervals[index][1] - intervals[index][0]):
        left, right = intervals[index]
        found[index] = 1 + max((level for start, end, level in placed if start < right and left < end), default=0)
        placed.append((left, right, found[index]))
    return found


def lanes(marks: Sequence[Mark], x: Mapping[Node, float]) -> list[int]:
    return levels([extent(mark, [x[child] for child in mark.children]) for mark in marks])


def extent(mark: Mark, feet: Sequence[float]) -> Interval:
    """What a violation's arc and its formula cover."""
    middle, half = (min(feet) + max(feet)) / 2, max(pill_width(mark) + 6, max(feet) - min(feet)) / 2
    return middle - half, middle + half


def label(canvas: Canvas, at: Point, text: str, style: Style, violating: bool = False, differing: bool = False) -> None:
    """A solid frame for a part in a violation and a dashed one for a difference, so that neither needs its colour."""
    width = box_width(text, style)
    if differing:
        grown = 6 * violating
        canvas.box(at, (width + grown, BOX + grown), ink.PALE_AMBER, ink.AMBER, dashed=True)
    if violating:
        canvas.box(at, (width, BOX), ink.PALE_RED, ink.RED)
    elif not differing:
        canvas.box(at, (width, BOX), ink.PAPER)
    canvas.text(*at, text, style._replace(colour=ink.RED) if violating else style)


def violations(canvas: Canvas, arcs: Iterable[tuple[Mark, list[Point], float]]) -> None:
    """Each mark's arc, from its feet to its level. The nearest come last, so that no line crosses their formula."""
    for mark, feet, level in sorted(arcs, key=lambda arc: -abs(arc[2] - arc[1][0][1])):
        first, *others = sorted(feet)
        with canvas.group("violation", violation=mark.number):
            if others:
                canvas.arc(first, others[-1], level, ink.RED, 1.6)
            canvas.lines([(foot, (foot[0], level)) for foot in (others[:-1] if others else feet)], ink.RED, 1.6)
            _formula(canvas, ((first[0] + max(feet)[0]) / 2, level), mark)


def _formula(canvas: Canvas, centre: Point, mark: Mark) -> None:
    (x, y), width = centre, pill_width(mark)
    canvas.box(centre, (width, BOX - 2), ink.PAPER, ink.RED, round_=9)
    # The cross is drawn, since few fonts have one. It stays to the left of the formula in a mirrored tree.
    way = -1 if canvas.right_to_left else 1
    cross = x - way * (width / 2 - 12)
    canvas.lines([((cross - 3, y + side), (cross + 3, y - side)) for side in (-3, 3)], ink.RED, 1.8)
    canvas.text(x + way * 6, y, mark.text, ink.FORMULA)
