"""CoreNLP's XML and JSON, which both hold a sentence's tree in brackets under the name ``parse``."""

import json
import re
from collections.abc import Iterable, Iterator

from pgsolver.errors import PgsolverError
from pgsolver.formats.safe_xml import Element, stream_elements
from pgsolver.formats.treebanks.brackets import parse_or_failure
from pgsolver.formats.treebanks.entries import Entry, Window, entry
from pgsolver.trees.tree import Tree

SENTENCES = re.compile(r'"sentences"\s{0,99}:\s{0,99}\[')

_AHEAD = 1 << 16
_SEPARATOR = re.compile(r"[\s,]*")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_xml(chunks: Iterable[str], file: str) -> Iterator[Entry]:
    for sentence in stream_elements(chunks, file, _is_sentence):
        parse = sentence.find("parse")
        yield entry(parse_or_failure, parse.text if parse else "", file, (parse or sentence).line)


def _is_sentence(element: Element) -> bool:
    """Coreference has ``sentence`` elements too, under other parents."""
    return element.tag == "sentence" and element.parent is not None and element.parent.tag == "sentences"


def read_json(chunks: Iterable[str], file: str) -> Iterator[Entry]:
    """Sentences are decoded one at a time, from every ``sentences`` array: a file may hold many documents."""
    window = Window(chunks)
    while window.fill(_AHEAD):
        if array := SENTENCES.search(window.text, window.position):
            window.advance(array.end())
            while _at_item(window, file):
                line = window.line
                yield entry(_json_tree, _decode_item(window, file), file, line)
        else:  # keep enough for a key that the window cuts in two
            window.advance(len(window.text) - (0 if window.ended else 256))


def _at_item(window: Window, file: str) -> bool:
    while window.fill(_AHEAD):
        separator = _SEPARATOR.match(window.text, window.position)
        assert separator is not None
        window.advance(separator.end())
        if window.position < len(window.text):
            return window.text[window.position] != "]"
    raise PgsolverError("bad JSON: the file ends inside the list of sentences", file, window.line)


def _decode_item(window: Window, file: str) -> object:
    while True:
        try:
            item, end = json.JSONDecoder(strict=False).raw_decode(window.text, window.position)
        except json.JSONDecodeError as error:
            if not window.widen():
                line = window.line + window.text.count("\n", window.position, error.pos)
                raise PgsolverError(f"bad JSON: {error.msg.removesuffix(' at')}", file, line) from None
        except (RecursionError, ValueError):
            raise PgsolverError("bad JSON: a value is too deep or too long", file, window.line) from None
        else:
            window.advance(end)
            return item


def _json_tree(sentence: object) -> Tree | None:
    if not isinstance(sentence, dict) or not isinstance(parse := sentence.get("parse") or "", str):
        raise PgsolverError('expected a sentence with its tree, in brackets, under "parse"')
    if _SURROGATE.search(parse):
        raise PgsolverError("the tree holds half of a surrogate pair, which is no character")
    return parse_or_failure(parse)
