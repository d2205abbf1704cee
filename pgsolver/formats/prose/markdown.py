"""The prose of CommonMark, with GitHub's tables, footnotes and mathematics, and front matter."""

import re
from collections.abc import Sequence
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

from pgsolver.formats.prose.document import Document, Paragraph

_FRONT_MATTER = re.compile(r"---[ \t]*\n(?=\S).*?\n(?:---|\.\.\.)[ \t]*(?=\n|\Z)|\+\+\+\n.*?\n\+\+\+", re.DOTALL)
_LITERAL_TAG = re.compile(r"<(/?)(?:code|kbd|samp|var|tt|pre|script|style|math)\b", re.IGNORECASE)
_LINE_BREAK_TAG = re.compile(r"<br\b", re.IGNORECASE)
# These are the box of a task list, the marker of an alert, and a heading's attributes.
_LAYOUT = re.compile(r"^\[(?:[ xX]|![A-Z]+)\](?:\s+|$)|\s*\{[#.][^{}]*\}$")
_CELL_PART = re.compile(r"\||[^|\s](?:[^|]*[^|\s])?")
_OPAQUE = ("code_inline", "image", "math_inline", "math_inline_double")


def _note_end(state: StateInline, silent: bool) -> bool:
    """Inline tokens have no places. This rule is tried first at every step, and so sees where the last one ended."""
    if not silent and state.tokens and not state.pending:
        state.tokens[-1].meta.setdefault("end", state.pos)
    return False


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable("text_join")
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    parser.inline.ruler.before("text", "note_end", _note_end)
    return parser


def read_markdown(document: Document) -> None:
    """Add the paragraphs, headings and table cells to the document."""
    front = _FRONT_MATTER.match(document.text)
    text = "\n" * front[0].count("\n") + document.text[front.end() :] if front else document.text
    cursor = 0
    for block in _parser().parse(text):
        if block.type == "inline" and block.map and block.content:
            places = _places(block.content, document, block.map[0], cursor)
            if places is None:
                document.warn(document.line_starts[block.map[0]], "this Markdown cannot be followed, and is skipped")
            else:
                _read_inline(block.content, block.children or [], places, Paragraph(document))
                cursor = places[-1]


def _places(content: str, document: Document, row: int, cursor: int) -> list[int] | None:
    """Where each character of a block's content is in the file, and where it ends.

    The content lacks each line's indent and markers, and in a table the backslash before a bar.
    """
    places: list[int] = []
    for number, line in enumerate(content.split("\n"), row):
        start, end = document.line_starts[number], document.line_starts[number + 1] - 1
        cursor, first = max(cursor, start), len(places)
        for part in _CELL_PART.finditer(line):
            if (found := document.text.find(part[0], cursor, end)) < 0:
                return None
            places += (min(cursor + step, found) for step in range(first + part.start() - len(places)))
            places += range(found, cursor := found + len(part[0]))
        places += (min(cursor + step, end) for step in range(first + len(line) + 1 - len(places)))
    return places


def _read_inline(content: str, tokens: Sequence[Token], places: Sequence[int], paragraph: Paragraph) -> None:
    cursor, literal = 0, None  # While inside an autolink or a tag such as <code>, `literal` is where that began.
    ends = [len(content)]
    for token in reversed(tokens):
        ends.append(token.meta.get("end", ends[-1]))
    for token, end in zip(tokens, ends[:0:-1], strict=True):
        start, kind = cursor, token.type
        if kind == "text" or kind.startswith(("em_", "strong_", "s_")):
            written = token.content if kind == "text" else token.markup
            start = max(content.find(written, cursor), cursor)
            end = min(start + len(written), len(content))
        elif token.nesting > 0:
            end = token.meta.get("end", start)
        cursor = max(end, cursor)
        tag = _LITERAL_TAG.match(token.content) if kind == "html_inline" else None
        if token.markup == "autolink" or tag:
            if kind == "link_open" or (tag and not tag[1]):
                literal = start if literal is None else literal
            elif literal is not None:
                paragraph.hide(places[literal], places[cursor])
                literal = None
        elif literal is None:
            _read_token(token, start, cursor, places, paragraph)
    paragraph.finish()


def _read_token(token: Token, start: int, end: int, places: Sequence[int], paragraph: Paragraph) -> None:
    span = places[start], places[end]
    if token.type == "text":
        if layout := _LAYOUT.search(token.content):
            start, end = (start + layout.end(), end) if not layout.start() else (start, start + layout.start())
        if start < end:
            paragraph.copy(places[start], places[end - 1] + 1)
    elif token.type == "text_special":
        paragraph.respell(*span, token.content)
    elif token.type == "softbreak":
        paragraph.line_break(*span)
    elif token.type == "hardbreak" or (token.type == "html_inline" and _LINE_BREAK_TAG.match(token.content)):
        paragraph.finish()
    elif token.type in _OPAQUE:
        paragraph.hide(*span)
    elif token.nesting < 0 or token.type == "footnote_ref" or token.content.startswith("</"):
        paragraph.close(span[1])
