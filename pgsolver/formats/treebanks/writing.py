"""Sentences to text, in any format that can be written. A failed parse keeps its place in each."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TextIO

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.treebanks import category_xml, negra_export, tiger_xml
from pgsolver.formats.treebanks.brackets import FAILED_PARSE, to_brackets
from pgsolver.formats.treebanks.chunk_columns import to_chunk_columns
from pgsolver.formats.treebanks.conllu import to_conllu
from pgsolver.formats.treebanks.discontinuity import Discontinuities
from pgsolver.formats.treebanks.plain_words import tagged_words, to_tagged, to_text
from pgsolver.trees.dependencies import DependencyTree, Token, with_phrases
from pgsolver.trees.sentence import Sentence, builder_of


class _Writer(NamedTuple):
    render: Callable[[Sentence], str]
    header: str = ""
    footer: str = ""


def _brackets(sentence: Sentence) -> str:
    return (to_brackets(sentence.tree) if sentence.tree else FAILED_PARSE) + "\n"


def _conllu(sentence: Sentence) -> str:
    """A phrase-structure tree gives its words and tags, with no heads: the input of a dependency parser."""
    if sentence.dependencies:
        # Only a tree that is still deferred is sure to be that of the dependencies.
        tree = None if builder_of(sentence) else sentence.tree
        return to_conllu(with_phrases(sentence.dependencies, tree) if tree else sentence.dependencies)
    tokens = tuple(Token(word, xpos=tag) for word, tag in tagged_words(sentence))
    name = " ".join((sentence.identifier or "").split()) or sentence.number
    return to_conllu(DependencyTree(tokens, ((0, f"# sent_id = {name}"),)))


_WRITERS = {
    "brackets": _Writer(_brackets),
    "xml": _Writer(category_xml.render_sentence, category_xml.header(), category_xml.FOOTER),
    "text": _Writer(to_text),
    "tagged": _Writer(to_tagged),
    "conllu": _Writer(_conllu),
    "chunks": _Writer(lambda sentence: to_chunk_columns(sentence.tree)),
    "tiger": _Writer(tiger_xml.render_sentence, tiger_xml.HEADER, tiger_xml.FOOTER),
    "export": _Writer(negra_export.render_sentence, negra_export.HEADER),
}
WRITERS = tuple(_WRITERS)


def _writer(format: str) -> _Writer:
    if format not in _WRITERS:
        raise PgsolverError(f"cannot write the format {format!r}; {suggestion(format, WRITERS)}")
    return _WRITERS[format]


class Rendered(NamedTuple):
    """Some sentences as text, with the phrases that the format could not keep whole."""

    text: str
    sentences: int
    discontinuities: Discontinuities


def render_sentences(format: str, sentences: Sequence[Sentence]) -> Rendered:
    discontinuities = Discontinuities()
    if format == "brackets":
        for sentence in sentences:
            discontinuities.add(sentence)
    return Rendered("".join(map(_writer(format).render, sentences)), len(sentences), discontinuities)


def write_rendered(batches: Iterable[Rendered], stream: TextIO, format: str) -> int:
    """Write a document in a format from `WRITERS`, as its batches come, and tell how many sentences there were."""
    _, header, footer = _writer(format)
    discontinuities = Discontinuities()
    count = 0
    for batch in batches:
        # The header waits for the first sentence, so that unreadable input writes nothing.
        stream.write(batch.text if count else header + batch.text)
        count += batch.sentences
        discontinuities.update(batch.discontinuities)
    stream.write(footer if count else header + footer)
    discontinuities.report("brackets cannot cross, so each keeps its longest stretch and the rest moves to its parent")
    return count
