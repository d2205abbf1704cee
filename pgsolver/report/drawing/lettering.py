"""The kinds of text in a drawing, and the room that each takes. No font is at hand, so widths are estimates."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from pgsolver.report.text import printable, shortened

INK, GREY, LINE = "#1c2430", "#566170", "#8792a2"
BLUE, RED, AMBER = "#1b4f8f", "#b3261e", "#8a5a00"
PALE_RED, PALE_AMBER, PAPER = "#fdeeec", "#fff3cf", "#ffffff"

# The first three have the same widths.
FONTS = "Helvetica, Arial, 'Liberation Sans', 'Noto Sans', sans-serif"
ARABIC_FONTS = f"'Noto Naskh Arabic', 'Geeza Pro', {FONTS}"

# In ems, rounded up: Helvetica's letters, and Arabic ones in their joined shapes.
_WIDTHS = {
    0.23: "'ijl",
    0.28: " !,./:;I[\\]ft|",
    0.30: "اأإآٱل",
    0.36: '"()-`r{}',
    0.40: "*بتثنيئرز",
    0.50: "Jcksvxyz^دذفقهةوؤءم",
    0.57: "#$0123456789?L_abdeghnopqu",
    0.62: "+<=>~FTZكعغ",
    0.68: "&ABEKPSVXYجحخطظى",
    0.73: "CDHNRUw",
    0.78: "GOQ",
    0.84: "Mmسش",
    1.02: "%@Wصض",
}
_WIDTH = {letter: ems for ems, letters in _WIDTHS.items() for letter in letters}
_LONGEST = 100


class Style(NamedTuple):
    name: str
    size: float
    colour: str
    bold: bool = False
    fonts: str = ""

    def width(self, text: str) -> float:
        return _ems(shown(text)) * self.size * (1.08 if self.bold else 1)


PHRASE = Style("category", 14, BLUE, bold=True)
TAG = Style("tag", 12.5, GREY)
RELATION = Style("relation", 12, BLUE)
FORMULA = Style("formula", 12, RED, bold=True)
FEATURE = Style("feature", 11.5, INK)
TRANSLITERATION = Style("transliteration", 12.5, INK)
GLOSS = Style("gloss", 12, GREY)
WORD = Style("word", 16, INK)
ARABIC_WORD = Style("word", 21, INK, fonts=ARABIC_FONTS)


def shown(text: str) -> str:
    return printable(shortened(text, _LONGEST))


@lru_cache(1 << 14)
def _ems(text: str) -> float:
    return sum(_WIDTH.get(letter) or _other_ems(letter) for letter in unicodedata.normalize("NFD", text))


def _other_ems(letter: str) -> float:
    kind = unicodedata.category(letter)
    if kind in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.25 if kind == "So" else 1
    return 0.85 if kind == "Lu" or kind.startswith("S") else 0.68
