"""The XML of Alpino and Lassy: nested ``node`` elements, whose words are put in order by their ``begin``."""

from collections.abc import Iterable, Iterator

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import Element, Stream, stream_elements
from pgsolver.formats.treebanks.entries import Entry, entry, required, shown
from pgsolver.formats.treebanks.links import Linked, tree_from_links
from pgsolver.trees.tree import Tree
from pgsolver.trees.walks import postorder


def read(chunks: Iterable[str], file: str, stream: Stream = stream_elements) -> Iterator[Entry]:
    for document in stream(chunks, file, lambda element: element.tag == "alpino_ds"):
        text = document.find("sentence")
        name = (text and text.attributes.get("sentid")) or document.attributes.get("id")
        yield entry(_tree, document, file, document.line, name)


def _tree(document: Element) -> Tree | None:
    """A node that only repeats another by its index is a secondary edge, and is left out as TIGER's are."""
    words: dict[int, tuple[str, Linked]] = {}
    phrases: dict[str, Linked] = {}
    with_words: set[Element | None] = set()
    for node in postorder(document.find_all("node"), lambda element: element.find_all("node")):
        own, parent = node.attributes, None if node.parent is document else str(id(node.parent))
        if "word" in own:
            if not (begin := required(node, "begin")).isdecimal() or len(begin) > 9 or int(begin) in words:
                raise PgsolverError(f"begin={shown(begin)} is not a place of its own for a word", line=node.line)
            tag = own.get("pt") or own.get("pos") or own.get("postag", "").partition("(")[0] or required(node, "pos")
            words[int(begin)] = str(id(node)), Linked(tag, required(node, "word"), parent, "")
        elif node in with_words:
            is_top = (category := required(node, "cat")) == "top"
            function = "" if is_top else own.get("rel", "")
            phrases[str(id(node))] = Linked("TOP" if is_top else category, None, parent, function, node)
        else:
            continue
        with_words.add(node.parent)
    return tree_from_links(dict(words[begin] for begin in sorted(words)) | phrases, always_wrap=False)
