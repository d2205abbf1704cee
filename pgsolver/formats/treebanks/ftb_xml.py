"""The French Treebank's XML: a phrase is an element named after its category, and a word is a ``w``."""

from collections.abc import Iterable, Iterator

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import Element, Stream, stream_elements
from pgsolver.formats.treebanks.entries import Entry, build_tree, entry, shown
from pgsolver.trees.tree import Tree


def read(chunks: Iterable[str], file: str, stream: Stream = stream_elements) -> Iterator[Entry]:
    for sentence in stream(chunks, file, lambda element: element.tag == "SENT"):
        yield entry(_tree, sentence, file, sentence.line, sentence.attributes.get("nb"))


def _tree(sentence: Element) -> Tree | None:
    if not sentence.children and not sentence.text.strip():
        return None
    return build_tree(sentence, lambda element: element.children, _node)


def _node(element: Element, children: list[Tree]) -> Tree:
    text = element.text.strip(" \t\n")
    if element.tag == "w" and not children:
        # An amalgam such as "du" is followed by an empty word for its second half.
        return Tree(_category(element), (), text) if text else Tree("-NONE-", (), "*")
    if text:
        raise PgsolverError(f"the word {shown(text)} has no tag", line=element.line)
    label = f"MW{_category(element)}" if element.tag == "w" else element.tag
    function = element.attributes.get("fct", "").replace("-", "_")  # A-OBJ is one function
    return Tree(f"{label}-{function}" if function else label, children or [Tree("-NONE-", (), "*")])


def _category(word: Element) -> str:
    """The parts of a compound have `catint` for `cat`; a few have neither, and take the compound's."""
    own = word.attributes.get("cat") or word.attributes.get("catint")
    if category := own or (word.parent and word.parent.tag == "w" and word.parent.attributes.get("cat")):
        return category
    raise PgsolverError("<w> has no cat", line=word.line)
