"""CoreNLP's XML, JSON and text, which hold each sentence's tree in brackets; and other tools' JSON of that kind."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, takewhile

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import split_lines
from pgsolver.formats.safe_xml import Element, Stream, stream_elements
from pgsolver.formats.treebanks.brackets import SKIPPED, parse_or_failure
from pgsolver.formats.treebanks.entries import Block, Entry, Window, entry, shown
from pgsolver.trees.sentence import Sentence, builder_of
from pgsolver.trees.tree import Tree

SENTENCES = re.compile(r'"sentences"\s{0,99}:\s{0,99}\[')

HEADING = re.compile(r"^Sentence #\d+ \(\d+ tokens?\b.*\):[ \t]*$", re.MULTILINE)
_KEYS = ("parse", "parsetree", "constituency", "constituency_parse", "parse_tree", "parseTree", "tree", "trees", "penn")
TREE_KEY = re.compile(rf'"(?:{"|".join(_KEYS)})"\s{{0,99}}:\s{{0,99}}"\s{{0,99}}\(')

_OTHER_KEYS = ("text", "sentence", "binaryParse", "sentimentTree")
_LIKE_A_TREE = re.compile(r"\s*\([^\s()]*\s*\(")
_TREE_START = re.compile(rf"\((?:ROOT|TOP|X)\b|\( ?\(|{SKIPPED}")
_AHEAD = 1 << 16
_SEPARATOR = re.compile(r"[\s,]*")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_xml(chunks: Iterable[str], file: str, stream: Stream = stream_elements) -> Iterator[Entry]:
    for sentence in stream(chunks, file, _is_sentence):
        parse = sentence.find("parse")
        yield entry(parse_or_failure, parse.text if parse else "", file, (parse or sentence).line)


def _is_sentence(element: Element) -> bool:
    """Coreference has ``sentence`` elements too, under other parents."""
    return element.tag == "sentence" and element.parent is not None and element.parent.tag == "sentences"


def read_text(chunks: Iterable[str], file: str) -> Iterator[Entry]:
    """Each heading has one tree. The sentence is echoed before it, and other analyses may follow, also in brackets."""
    start, lines = 0, Block()
    for number, line in enumerate(split_lines(chunks, file), 1):
        if HEADING.match(line):
            if start:
                yield _text_entry(start, lines, file)
            start, lines = number, []
        else:
            lines.append((number, line))
    if start:
        yield _text_entry(start, lines, file)


def _text_entry(start: int, lines: Block, file: str) -> Entry:
    titled = [at for at, (_, line) in enumerate(lines) if line.strip() == "Constituency parse:"]
    # Old releases have no titles, and then only the tree's start tells it from the rest.
    starts = (at for at, (_, line) in enumerate(lines) if at and _TREE_START.match(line))
    first = titled[0] + 1 if titled else next(starts, len(lines))
    rest = takewhile(lambda line: line.startswith((" ", "\t")), (line for _, line in lines[first + 1 :]))
    if first == len(lines):
        return Sentence(None, 1, file, start)
    return entry(parse_or_failure, "\n".join([lines[first][1], *rest]), file, lines[first][0])


def read_json(chunks: Iterable[str], file: str) -> Iterator[Entry]:
    """Sentences are decoded one at a time, from every ``sentences`` array: a file may hold many documents."""
    keys, has_trees = list[str](), False
    for line, item in _items(Window(chunks), file):
        keys = keys or (list(item) if isinstance(item, dict) else [])
        has_trees = has_trees or _brackets(item) is not None
        yield entry(_json_tree, item, file, line)
    if keys and not has_trees:
        found = ", ".join(map(shown, keys[:8]))
        warn(f'{file}: no sentence has a tree in brackets, under "parse" or another key; the first has {found}')


def _items(window: Window, file: str) -> Iterator[tuple[int, object]]:
    window.fill(4 * _AHEAD)
    if not SENTENCES.search(window.text) and TREE_KEY.search(window.text):
        # The sentences stand in a list of their own, or one to a line.
        is_list = window.text.lstrip().startswith("[")
        window.advance(window.text.index("[") + 1 if is_list else 0)
        while _at_item(window, file if is_list else None):
            yield window.line, _decode_item(window, file)
        return
    while window.fill(_AHEAD):
        if array := SENTENCES.search(window.text, window.position):
            window.advance(array.end())
            while _at_item(window, file):
                yield window.line, _decode_item(window, file)
        else:  # keep enough for a key that the window cuts in two
            window.advance(len(window.text) - (0 if window.ended else 256))


def _at_item(window: Window, file: str | None) -> bool:
    """`file` is given where the list must be closed."""
    while window.fill(_AHEAD):
        separator = _SEPARATOR.match(window.text, window.position)
        assert separator is not None
        window.advance(separator.end())
        if window.position < len(window.text):
            return window.text[window.position] != "]"
    if file is None:
        return False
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


def _brackets(sentence: object) -> object:
    """What stands under a usual key; or else a value that looks like a tree."""
    if not isinstance(sentence, dict):
        return sentence
    usual = (sentence[key] for key in _KEYS if sentence.get(key) is not None)
    others = (
        value
        for key, value in sentence.items()
        if key not in _OTHER_KEYS and isinstance(value, str) and _LIKE_A_TREE.match(value)
    )
    return next(chain(usual, others), None)


def _json_tree(sentence: object) -> Tree | None:
    parse = _brackets(sentence) or ""
    if not isinstance(parse, str) or not (isinstance(sentence, dict) or _LIKE_A_TREE.match(parse)):
        raise PgsolverError('expected a sentence with its tree, in brackets, under "parse"')
    if _SURROGATE.search(parse):
        raise PgsolverError("the tree holds half of a surrogate pair, which is no character")
    return parse_or_failure(parse)


def without_fallbacks(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Where Stanford's parsers fail, they put all the words under one ``X``."""
    count, first = 0, ""
    for each in entries:
        # No plain tree is of this shape, so those need not be built to be looked at.
        if isinstance(each, Sentence) and not builder_of(each) and each.tree and _is_fallback(each.tree):
            count, first, each = count + 1, first or each.address, replace(each, tree=None)
        yield each
    if count:
        more = f", as are {count - 1:,} more" if count > 1 else ""
        warn(f"{first}: a flat (X ...) is CoreNLP's sign that it has failed, and is read as a failed parse{more}")


def _is_fallback(tree: Tree) -> bool:
    """It has no wrapper, or else ROOT. Under another, as in treebanks, X is a fragment; and so is a short one."""
    is_wrapped = tree.label == "ROOT" and len(tree.children) == 1
    flat = tree.children[0] if is_wrapped else tree
    tags = {child.label for child in flat.children}
    if flat.label != "X" or not tags or any(child.word is None for child in flat.children):
        return False
    if tags <= {"X", "XX"}:
        return True
    is_toy = any(tag.islower() or (len(tag) == 1 and tag.isalpha() and tag != "X") for tag in tags)
    return not is_toy and len(flat.children) > 1 + is_wrapped
