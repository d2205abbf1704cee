"""A category's precedence graph, from left to right."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING

from pgsolver.report.drawing import lettering as ink
from pgsolver.report.drawing import parts
from pgsolver.report.drawing.canvas import Canvas

if TYPE_CHECKING:
    from pgsolver.grammar.graphs import Precedence

_ROW, _PASSING_ROW = 32, 9
_NARROWEST, _WIDEST, _GAPS = 64, 190, 520  # a gap between layers, and all the gaps together
_SWEEPS = 4
_STYLE = ink.PHRASE._replace(size=13)

# A label, or the place where an edge that skips a layer passes through it.
Stop = str | tuple[str, int]


def precedence_svg(category: str, graph: Precedence) -> str:
    columns: list[list[Stop]] = [list(layer) for layer in graph.layers]
    column = {label: index for index, layer in enumerate(graph.layers) for label in layer}
    routes: list[list[Stop]] = []
    for prop in graph.edges:
        # Edges to one label share their way there, which keeps the picture thin.
        passing = [(prop.target, index) for index in range(column[prop.source] + 1, column[prop.target])]
        for target, index in passing:
            if (target, index) not in columns[index]:
                columns[index].append((target, index))
        routes.append([prop.source, *passing, prop.target])
    steps = list(dict.fromkeys(step for route in routes for step in pairwise(route)))
    y = _heights(columns, steps)

    canvas = Canvas()
    sides: dict[Stop, tuple[float, float]] = {}
    left, gap = 0.0, min(max(_GAPS / len(columns), _NARROWEST), _WIDEST)
    for layer, stops in zip(graph.layers, columns, strict=True):
        width = max(parts.box_width(label, _STYLE) for label in layer) + 10
        sides |= dict.fromkeys(stops, (left, left + width))
        left += width + gap
    for start, end in steps:
        canvas.curve((sides[start][1], y[start]), (sides[end][0] - 6 * (end in column), y[end]), ink.LINE)
    targets = {end for _, end in steps}
    for stop, (left, right) in sides.items():
        if not isinstance(stop, str):
            canvas.lines([((left, y[stop]), (right, y[stop]))], ink.LINE)
            continue
        if stop in targets:
            canvas.arrowhead((left, y[stop]), ink.GREY, (1, 0))
        canvas.box(((left + right) / 2, y[stop]), (right - left, 24), "#eef3fa", "#c3d2e6", round_=6)
        canvas.text((left + right) / 2, y[stop], stop, _STYLE)
    return canvas.svg(f"The order of the children of {category}: " + "; ".join(prop.formula for prop in graph.edges))


def _heights(columns: list[list[Stop]], steps: list[tuple[Stop, Stop]]) -> dict[Stop, float]:
    """Each column is centred, and sorted by the mean height of its neighbours so that few edges cross."""
    neighbours = defaultdict(list)
    for start, end in steps:
        neighbours[start].append(end)
        neighbours[end].append(start)
    y: dict[Stop, float] = defaultdict(float)
    for sweep in range(_SWEEPS):
        for stops in columns[:: -1 if sweep % 2 else 1]:
            stops.sort(key=lambda stop: fmean([y[other] for other in neighbours[stop]] or [0]))
            rooms = [_ROW if isinstance(stop, str) else _PASSING_ROW for stop in stops]
            top = -sum(rooms) / 2
            for stop, room in zip(stops, rooms, strict=True):
                y[stop], top = top + room / 2, top + room
    return y
