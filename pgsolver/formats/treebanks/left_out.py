"""What XML files hold beside their trees, and so lose when only the trees are written again."""

from collections.abc import Iterable, Iterator
from functools import partial

from pgsolver.errors import warn
from pgsolver.formats.safe_xml import STRAY_TEXT, Element, Stream, Wanted, stream_elements
from pgsolver.formats.treebanks.stanford_xml import is_failed_parse

# For each format, its elements that only frame or repeat the trees, each with such attributes. ``*`` is any element.
_KEPT = {
    "corenlp-xml": "root; document; sentences; sentence id; tokens; token id; word; POS; parse",
    "stanford-xml": "corpus; s id skipped; tree style; node value; leaf value; words; word ind pos",
    "tiger": "corpus id; subcorpus name external; body; s id; graph root discontinuous; terminals; t id word pos; "
    "nonterminals; nt id cat; edge idref label",
    "alpino": "alpino_ds id version; sentence sentid; node id begin end cat rel word pt pos",
    "ftb": "w cat catint compound; * nb fct",
    "xml": "XML_file_ATB penntree_name version tagset granularity mapping properties; Paragraph index id wrapper "
    "failed escaped evaluated violated satisfaction weighted_satisfaction; Category index label value kind position "
    "escaped category pos-mapping undescribed",
}
_FUNCTIONS = "the functions of words"
_MEANINGS = {
    "offsets": "CharacterOffsetBegin CharacterOffsetEnd",
    "lemmas": "lemma @lemma @root",
    "morphology": "@morph @mph @postag @case @number @gender @person @degree @tense @mood",
    "named entities": "NER NormalizedNER Timex",
    "dependencies": "dependencies basic-dependencies collapsed-dependencies collapsed-ccprocessed-dependencies",
    "coreference": "coreference",
    "sentiment": "sentiment @sentiment @sentimentValue",
    "secondary edges": "secedge @index",
    "line numbers": "@line",
    "the document's name": "docId",
    "the header": "head",
    "the text between the trees": STRAY_TEXT,
}
_MEANING_OF = {name: meaning for meaning, names in _MEANINGS.items() for name in names.split()}
_REPLACED = ("Characterization", "Caracterization")
_BLANK = ("", "-", "--")
_NAMED = 10


class LeftOut:
    """Give `watch` to `read_sentences`, and call `report` when they have all been read."""

    def __init__(self) -> None:
        self._files: dict[str, None] = {}
        self._found: dict[str, None] = {}

    def watch(self, format: str) -> Stream:
        """A stream of the elements of a file in this format, which notes what they hold."""
        rows = map(str.split, _KEPT[format].split(";"))
        return partial(self._stream, {tag: set(attributes) for tag, *attributes in rows})

    def report(self) -> None:
        """Warn once, if anything is left out."""
        if not self._found:
            return
        first, *others = self._files
        files = first + (f" and {len(others):,} more" if others else "")
        # What has a meaning comes before what has only a name.
        found = sorted(self._found, key=lambda name: name.startswith(("<", "@")))
        named = ", ".join(found[:_NAMED]) + (f" and {len(found) - _NAMED:,} more" if len(found) > _NAMED else "")
        warn(f"{files}: only the trees are written, without {named}; --inline keeps your XML whole")

    def _stream(self, kept: dict[str, set[str]], chunks: Iterable[str], file: str, wanted: Wanted) -> Iterator[Element]:
        def note(element: Element) -> bool:
            """Whether the element is kept; if not, it is named for all that is inside it."""
            attributes = kept.get(element.tag, kept.get("*"))
            for name in _lost(element, attributes):
                self._files[file] = self._found[name] = None
            return attributes is not None

        def watched(element: Element) -> bool:
            is_sentence, parent = wanted(element), element.parent
            # A root may have any name.
            is_frame = parent is None or parent.parent is None or parent.tag in kept
            if not is_sentence and is_frame and (parent or element.tag in kept or element.tag == STRAY_TEXT):
                note(element)
            return is_sentence

        for sentence in stream_elements(chunks, file, watched):
            pending = [sentence]
            while pending:
                if note(element := pending.pop()):
                    pending += element.children[::-1]
            yield sentence


def _lost(element: Element, kept: set[str] | None) -> Iterator[str]:
    """`kept` are the attributes that are no loss, or None if the whole element is one."""
    own = element.attributes
    if kept is None:
        if element.tag not in _REPLACED and not is_failed_parse(element):
            yield _MEANING_OF.get(element.tag, f"<{element.tag}>")
        return
    for name, value in own.items():
        if name not in kept and value not in _BLANK and not name.startswith(("xmlns", "xsi:")):
            yield _MEANING_OF.get(f"@{name}", f"@{name}")
    if "word" in own and own.get("rel", "") not in _BLANK:
        yield _FUNCTIONS
    if element.tag == "graph" and _labels_words(element):
        yield _FUNCTIONS


def _labels_words(graph: Element) -> bool:
    """Whether an edge of TIGER-XML that leads to a word has a label."""
    nodes = [node for group in graph.children for node in group.children]
    words = {node.attributes.get("id") for node in nodes if node.tag == "t"}
    edges = (edge.attributes for node in nodes for edge in node.find_all("edge"))
    return any(edge.get("idref") in words and edge.get("label", "") not in _BLANK for edge in edges)
