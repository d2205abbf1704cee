"""SVG elements. Styles are attributes, so that any editor or converter reads them, and a page may override them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pgsolver.formats.safe_xml import escape
from pgsolver.report.drawing.lettering import FONTS, PAPER, Style, shown
from pgsolver.report.text import direction

Point = tuple[float, float]

_MARGIN = 12
_CORNER = 22


class Canvas:
    """Grows to hold what is drawn. `right_to_left` mirrors the places of things, never their letters."""

    def __init__(self, right_to_left: bool = False) -> None:
        self.right_to_left = right_to_left
        self._sign = -1 if right_to_left else 1
        self._parts: list[str] = []
        self._xs: list[float] = []
        self._ys: list[float] = []

    @contextmanager
    def group(self, kind: str, title: str = "", **data: int | None) -> Iterator[None]:
        attributes = "".join(f' data-{name}="{value}"' for name, value in data.items() if value is not None)
        self._parts.append(f'<g class="{kind}"{attributes}>' + (title and f"<title>{escape(shown(title))}</title>"))
        yield
        self._parts.append("</g>")

    def text(self, x: float, y: float, text: str, style: Style) -> None:
        """Centred on the point. Only a word takes the direction of its script or, lacking one, of its sentence."""
        self._cover(x, y, style.width(text), 1.4 * style.size)
        attributes = f'class="{style.name}" font-size="{style.size}" fill="{style.colour}"'
        if style.bold:
            attributes += ' font-weight="bold"'
        if style.fonts:
            attributes += f' font-family="{style.fonts}"'
        if style.name == "word" and (direction(text) or ("rtl" if self.right_to_left else "ltr")) == "rtl":
            attributes += ' direction="rtl" unicode-bidi="embed"'
        place = f'x="{round(self._sign * x)}" y="{round(y + 0.35 * style.size)}"'
        self._parts.append(f"<text {place} {attributes}>{escape(shown(text))}</text>")

    def box(
        self, centre: Point, size: Point, fill: str, stroke: str = "", dashed: bool = False, round_: int = 4
    ) -> None:
        (x, y), (width, height) = centre, size
        self._cover(x, y, width, height)
        self._parts.append(
            f'<rect x="{round(self._sign * x - width / 2)}" y="{round(y - height / 2)}" width="{round(width)}"'
            f' height="{round(height)}" rx="{round_}" fill="{fill}"{_pen(stroke, 1, dashed)}/>'
        )

    def lines(self, lines: Sequence[tuple[Point, Point]], stroke: str, weight: float = 1) -> None:
        if lines:
            self._path("".join(f"M{self._at(start)}L{self._at(end)}" for start, end in lines), _pen(stroke, weight))

    def arc(self, start: Point, end: Point, level: float, stroke: str, weight: float = 1, dashed: bool = False) -> None:
        """From one point to the other by way of the height `level`, flat in the middle so that arcs nest."""
        (left, _), (right, _) = start, end
        corner = math.copysign(min(_CORNER, abs(right - left) / 2), right - left)
        rise = f"M{self._at(start)}Q{self._at((left, level))} {self._at((left + corner, level))}"
        fall = f"L{self._at((right - corner, level))}Q{self._at((right, level))} {self._at(end)}"
        self._path(rise + fall, _pen(stroke, weight, dashed))

    def curve(self, start: Point, end: Point, stroke: str, weight: float = 1) -> None:
        """An S from left to right."""
        middle = (start[0] + end[0]) / 2
        points = " ".join(map(self._at, ((middle, start[1]), (middle, end[1]), end)))
        self._path(f"M{self._at(start)}C{points}", _pen(stroke, weight))

    def arrowhead(self, tip: Point, fill: str, towards: Point = (0, 1)) -> None:
        (x, y), (dx, dy) = tip, towards
        wings = [(x - 7 * dx + side * dy, y - 7 * dy + side * dx) for side in (-3, 3)]
        self._parts.append(f'<path d="M{"L".join(map(self._at, (tip, *wings)))}Z" fill="{fill}"/>')

    def svg(self, description: str) -> str:
        left, top = round(min(self._xs, default=0)) - _MARGIN, round(min(self._ys, default=0)) - _MARGIN
        width = round(max(self._xs, default=0)) + _MARGIN - left
        height = round(max(self._ys, default=0)) + _MARGIN - top
        size = f'width="{width}" height="{height}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{left} {top} {width} {height}" role="img"'
            f' aria-label="{escape(description)}" font-family="{FONTS}" text-anchor="middle" direction="ltr">'
            f'<rect x="{left}" y="{top}" {size} fill="{PAPER}"/>{"".join(self._parts)}</svg>'
        )

    def _path(self, steps: str, pen: str) -> None:
        self._parts.append(f'<path d="{steps}" fill="none"{pen}/>')

    def _at(self, point: Point) -> str:
        self._cover(*point, 0, 0)
        return f"{round(self._sign * point[0])} {round(point[1])}"

    def _cover(self, x: float, y: float, width: float, height: float) -> None:
        self._xs += self._sign * x - width / 2, self._sign * x + width / 2
        self._ys += y - height / 2, y + height / 2


def _pen(stroke: str, weight: float, dashed: bool = False) -> str:
    if not stroke:
        return ""
    return f' stroke="{stroke}"' + f' stroke-width="{weight}"' * (weight != 1) + ' stroke-dasharray="4 3"' * dashed
