"""The prose of LaTeX. Only what is known to be prose is read, and what else might have been is named in a warning."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Any

from pylatexenc import latexwalker as walker
from pylatexenc.latex2text import LatexNodes2Text
from pylatexenc.macrospec import MacroSpec

from pgsolver.formats.prose.document import Document, Paragraph
from pgsolver.formats.shipped import DATA

_BEGIN, _END = re.compile(r"^[^%\n]*?\\begin\s*\{document\}", re.MULTILINE), re.compile(r"\\end\s*\{document\}")
_ENVIRONMENT = re.compile(r"\\begin\s*\{([^{}]*)\}")
_THEOREM = re.compile(r"\\newtheorem\*?\s*\{([^{}]*)\}")
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n\s*")
_PLAIN = re.compile(r"(?:[^\\{}$%&~`'-]|'(?!')|-(?!-))++")
_BRACE = re.compile(r"\\.|[{}]")
_OPTION = re.compile(r"\*?(?:\[[^\[\]]*\]|<[^<>]*>)*")
_WORDS = re.compile(r"(?:[^\W\d_]+[,.]?\s+){4}")
# The parser gives an IndexError for an unfinished \verb.
_UNREADABLE = (walker.LatexWalkerError, RecursionError, IndexError)


@cache
def _known() -> dict[str, Any]:
    return tomllib.loads((DATA / "latex.toml").read_text(encoding="utf-8"))


@cache
def _commands() -> dict[str, tuple[str, str]]:
    """The kind and the arguments of each known command."""
    groups = _known()["commands"].items()
    return {name: (kind, form) for kind, forms in groups for form, names in forms.items() for name in names.split()}


@cache
def _environments() -> dict[str, str]:
    return {name: kind for kind, names in _known()["environments"].items() for name in names.split()}


def _without_verbatim(text: str) -> str:
    """Verbatim text obeys no syntax, so it is blanked before parsing. Every other character keeps its place."""
    blocks = "|".join(name for name, kind in _environments().items() if kind == "verbatim")
    verbatim = re.compile(
        rf"(?P<block>\\begin\s*\{{(?P<name>(?:{blocks})\*?)\}}.*?(?:\\end\s*\{{(?P=name)\}}|\Z)|\\iffalse\b.*?\\fi\b)"
        r"|(?P<word>\\(?:verb\*?|lstinline(?:\[[^]\n]*\])?|mintinline\{\w+\}|url|path)"
        r"(?:\{[^}\n]*\}|(?P<mark>[^\w\s{])[^\n]*?(?P=mark)))"
        r"|(?P<target>(?<=\\href)\{[^}\n]*\})|\\[\\%]|%[^\n]*",
        re.DOTALL,
    )

    def blanked(match: re.Match[str]) -> str:
        filler = "x" * (len(match[0]) - 2)
        if match["block"]:
            return "\n" * len(match[0])
        return f"${filler}$" if match["word"] else f"{{{filler}}}" if match["target"] else match[0]

    return verbatim.sub(blanked, text)


def read_latex(document: Document) -> None:
    """Add the prose of the body to the document."""
    _Reader(document).read()


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document, self._text = document, _without_verbatim(document.text)
        self._kinds = _environments() | dict.fromkeys(_THEOREM.findall(self._text), "prose")
        self._unknown: dict[str, int] = {}
        self._done = 0  # What comes before this has been read, or is to be skipped.
        self._spelling = LatexNodes2Text()

    def read(self) -> None:
        begin, context = _BEGIN.search(self._text), walker.get_default_latex_context_db()
        place = begin.end() if begin else 0
        end = _END.search(self._text, place)
        text, paragraph = self._text[: end.start()] if end else self._text, Paragraph(self._document)
        specifications = [MacroSpec(name, form) for name, (_, form) in _commands().items()]
        context.add_context_category("pgsolver", macros=specifications, prepend=True)
        parser = walker.LatexWalker(text, context, tolerant_parsing=False)
        while place < len(text):
            # The parser is given one construct at a time, so that a fault costs no more than its paragraph.
            if plain := _PLAIN.match(text, place):
                self._characters(max(place, self._done), place := plain.end(), paragraph)
                continue
            try:
                nodes, start, size = parser.get_latex_nodes(place, read_max_nodes=1)
                self._nodes(nodes, paragraph)
                place = max(start + size, place + 1, self._done)
            except _UNREADABLE:
                paragraph.finish()
                self._skip(place)
                place = max(self._done, place + 1)
        paragraph.finish()
        if self._unknown:
            names = ", ".join(list(self._unknown)[:8]) + (" and others" if len(self._unknown) > 8 else "")
            self._document.warn(min(self._unknown.values()), f"the text in {names} may not be prose, and is skipped")

    def _skip(self, place: int) -> None:
        """Skip to the end of the environment or the paragraph that starts at the place, and say so."""
        self._done = self._end_of_paragraph(place)
        if environment := _ENVIRONMENT.match(self._text, place):
            start = self._text.find(closing := f"\\end{{{environment[1]}}}", place)
            self._done = len(self._text) if start < 0 else start + len(closing)
        last = self._document.line_at(self._done - 1)
        self._document.warn(place, f"this LaTeX cannot be followed, and is skipped up to line {last}")

    def _end_of_paragraph(self, place: int) -> int:
        blank = _BLANK_LINE.search(self._text, place)
        return blank.start() if blank else len(self._text)

    def _nodes(self, nodes: Sequence[Any], paragraph: Paragraph) -> None:
        for node in filter(None, nodes):
            start, end = node.pos, node.pos + node.len
            if isinstance(node, walker.LatexCharsNode):
                self._characters(max(start, self._done), end, paragraph)
            elif start < self._done:
                continue
            elif isinstance(node, walker.LatexGroupNode):
                self._nodes(node.nodelist, paragraph)
                paragraph.close(end)
            elif isinstance(node, walker.LatexMacroNode):
                self._command(node, start, end, paragraph)
            elif isinstance(node, walker.LatexEnvironmentNode):
                self._environment(node, paragraph)
            elif isinstance(node, walker.LatexMathNode):
                if _BLANK_LINE.search(self._text, start, end):  # A dollar sign is missing, so the rest is out of step.
                    raise walker.LatexWalkerError
                if node.displaytype == "inline":
                    paragraph.hide(start, end)
                else:
                    paragraph.finish()
            elif isinstance(node, walker.LatexSpecialsNode):
                paragraph.respell(start, end, self._spelling.node_to_text(node).replace("\xa0", " "))
            elif _BLANK_LINE.match(self._text, self._text.find("\n", start)):  # It is a comment, before a blank line.
                paragraph.finish()

    def _characters(self, start: int, end: int, paragraph: Paragraph) -> None:
        for blank in _BLANK_LINE.finditer(self._text, start, end):
            paragraph.copy(start, blank.start())
            paragraph.finish()
            start = blank.end()
        if start < end:
            paragraph.copy(start, end)

    def _command(self, node: Any, start: int, end: int, paragraph: Paragraph) -> None:
        kind, _ = _commands().get(node.macroname, ("", ""))
        last = (node.nodeargd.argnlist or [None])[-1] if node.nodeargd else None
        if kind in ("heading", "break", "example"):
            paragraph.finish()
        if kind == "style":
            self._nodes([last], paragraph)
            paragraph.close(end)
        elif kind in ("heading", "aside"):
            self._nodes([last], own := Paragraph(self._document))
            own.finish()
            paragraph.close(end)
        elif kind == "example":
            self._done = self._end_of_paragraph(start)
        elif kind == "letter":
            paragraph.respell(
                start, end, _known()["spellings"].get(node.macroname) or self._spelling.node_to_text(node)
            )
        elif kind in ("", "opaque"):
            self._done = self._after_arguments(end - len(node.macro_post_space) * (last is None))
            paragraph.hide(start, self._done)
            if not kind and _WORDS.search(self._text, start, self._done):
                self._unknown.setdefault(f"\\{node.macroname}", start)
            # The space after a command's name is swallowed by TeX, but the writer meant a new word.
            self._characters(self._done, end, paragraph)

    def _after_arguments(self, place: int) -> int:
        """An unknown command is taken to own all the brackets and braces that follow it without a space."""
        while True:
            option = _OPTION.match(self._text, place)
            place = option.end() if option else place
            if not self._text.startswith("{", place):
                return place
            depth = 0
            for brace in _BRACE.finditer(self._text, place):
                if not (depth := depth + {"{": 1, "}": -1}.get(brace[0], 0)):
                    place = brace.end()
                    break
            else:
                raise walker.LatexWalkerError

    def _environment(self, node: Any, paragraph: Paragraph) -> None:
        paragraph.finish()
        kind = self._kinds.get(node.environmentname.rstrip("*"))
        if kind == "prose":
            opening = _ENVIRONMENT.match(self._text, node.pos)
            self._done = self._after_arguments(opening.end() if opening else node.pos)
            self._nodes(node.nodelist, paragraph)
        elif kind == "float":
            commands = (own for own in node.nodelist if isinstance(own, walker.LatexMacroNode))
            self._nodes([own for own in commands if own.macroname == "caption"], paragraph)
        elif kind is None:
            self._unknown.setdefault(node.environmentname, node.pos)
        paragraph.finish()
