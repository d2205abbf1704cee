"""The passages of a file of prose, in whichever markup it has."""

import re
from collections.abc import Sequence

from pgsolver.formats.prose.document import Document, Paragraph
from pgsolver.formats.prose.markup import LATEX, MARKDOWN, markup_of
from pgsolver.formats.prose.passage import Passage

_BLOCK = re.compile(r"^(?:[^\S\n]*+\S[^\n]*+\n?)++", re.MULTILINE)


def passages_of(lines: Sequence[str], file: str | None = None, format: str | None = None) -> list[Passage]:
    """In reading order. The parser of a markup is imported only when it is needed."""
    markup = markup_of(lines, file, format)
    document = Document(lines, file, markup is not None)
    if markup == MARKDOWN:
        from pgsolver.formats.prose.markdown import read_markdown

        read_markdown(document)
    elif markup == LATEX:
        from pgsolver.formats.prose.latex import read_latex

        read_latex(document)
    else:
        paragraph = Paragraph(document)
        for block in _BLOCK.finditer(document.text):
            paragraph.copy(*block.span())
            paragraph.finish()
    return document.passages
