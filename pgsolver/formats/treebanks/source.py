"""A file as it is written, so that a word can be found in it, and changed while every other byte stays."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import exact_text, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.bracket_syntax import TOKEN
from pgsolver.formats.treebanks.conll_columns import Layout
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import WORD, Tree

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_GZIP = b"\x1f\x8b"


class Splice(NamedTuple):
    """The characters from `start` to `end` give way to `text`."""

    start: int
    end: int
    text: str


class _Bracket(NamedTuple):
    """An opening bracket, a closing one, or a tag with its word. Only the last has a `leaf`, which is its number."""

    label: str | None
    leaf: int = -1


def _brackets(tree: Tree) -> Iterator[tuple[_Bracket, Tree | None]]:
    pending: list[Tree | None] = [tree]
    leaves = 0
    while pending:
        node = pending.pop()
        if node is None:
            yield _Bracket(None), None
        elif node.word is None:
            yield _Bracket(node.label), node
            pending += [None, *node.children[::-1]]
        else:
            yield _Bracket(node.label, leaves), node
            leaves += 1


def lines_of(text: str) -> list[str]:
    """Each with its own end."""
    return _LINE.findall(text)


class Source:
    def __init__(self, path: PathLike, encoding: str | None = None) -> None:
        self.file = source_name(path)
        self.text, self.encoding = exact_text(path, encoding)
        self.is_packed = path != "-" and Path(path).is_file() and _starts_with(Path(path), _GZIP)
        self.lines = lines_of(self.text)
        self._starts = list(accumulate(map(len, self.lines), initial=0))

    @cached_property
    def layout(self) -> Layout:
        """The columns, if the file is in CoNLL."""
        return Layout.of(self.lines)

    def line(self, number: int) -> Splice:
        """Without its end, or a byte-order mark."""
        whole, start = self.lines[number - 1], self._starts[number - 1]
        text = whole.lstrip("\ufeff")
        start += len(whole) - len(text)
        return Splice(start, start + len(text := text.rstrip("\r\n")), text)

    def line_of(self, sentence: Sentence, word: int) -> int | None:
        """The line of a word, counted from 0; None if the sentence is in neither CoNLL-U nor brackets."""
        if sentence.dependencies:
            rows = ((at, self.lines[at - 1]) for at in range(sentence.line or 1, len(self.lines) + 1))
            return next((at for at, line in rows if line.partition("\t")[0].strip(" \ufeff") == str(word + 1)), None)
        tokens = self._tokens(sentence)
        if tokens is None or sentence.tree is None:
            return None
        pairs = zip(tokens, _brackets(sentence.tree), strict=True)
        words = [token for token, (_, node) in pairs if node and node.kind is WORD]
        return bisect_right(self._starts, words[word].end("gap"))

    def cell(self, sentence: Sentence, word: int, column: str) -> Splice:
        """Of the word with this ID, without any spaces around it."""
        start, _, text = self.line(self.line_of(sentence, word - 1) or 0)
        cells, place = text.split("\t"), self.layout.place(column)
        assert place is not None
        start += sum(len(each) + 1 for each in cells[:place]) + len(cells[place]) - len(cells[place].lstrip(" "))
        return Splice(start, start + len(value := cells[place].strip(" ")), value)

    def rebracketed(self, sentence: Sentence, new: Tree) -> list[Splice] | None:
        """The least that turns the sentence's tree into one over the same leaves; None if it is not in brackets."""
        tokens = self._tokens(sentence)
        if tokens is None or sentence.tree is None:
            return None
        before, after = ([bracket for bracket, _ in _brackets(tree)] for tree in (sentence.tree, new))
        found, old, fresh = list[Splice](), 0, 0
        leaves = ([at for at, each in enumerate(own) if each.leaf >= 0] + [len(own)] for own in (before, after))
        # The leaves stay, so only the brackets between two of them need to be compared.
        for leaf, other in zip(*leaves, strict=True):
            steps = SequenceMatcher(None, before[old:leaf], after[fresh:other], autojunk=False).get_opcodes()
            for kind, start, end, first, last in steps:
                if kind != "equal":
                    found += _splices(tokens, old + start, old + end, after[fresh + first : fresh + last])
            if leaf < len(before) and before[leaf] != after[other]:
                found.append(Splice(tokens[leaf].start("tag"), tokens[leaf].end("tag"), after[other].label or ""))
            old, fresh = leaf + 1, other + 1
        return found

    def _tokens(self, sentence: Sentence) -> list[re.Match[str]] | None:
        if sentence.tree is None or not sentence.line or sentence.line > len(self.lines):
            return None
        wanted, line = list(_brackets(sentence.tree)), self.line(sentence.line)
        for opening in re.finditer(r"\(", line.text):
            tokens, position = [], line.start + opening.start()
            for bracket, node in wanted:
                if not (token := TOKEN.match(self.text, position)) or not _is(token, bracket, node):
                    break
                tokens.append(token)
                position = token.end()
            else:
                return tokens
        return None

    def spliced(self, splices: Iterable[Splice]) -> str:
        parts, position = list[str](), 0
        for start, end, text in sorted(splices, key=lambda each: each[:2]):
            parts += self.text[position:start], text
            position = end
        return "".join([*parts, self.text[position:]])

    def encoded(self, text: str) -> bytes:
        """In the file's own encoding."""
        try:
            return text.encode(self.encoding)
        except UnicodeEncodeError as error:
            letters = error.object[error.start : error.end]
            raise PgsolverError(f"the fix has {letters!r}, which {self.encoding} cannot hold", self.file) from None


def _starts_with(path: Path, start: bytes) -> bool:
    with path.open("rb") as stream:
        return stream.read(len(start)) == start


def _is(token: re.Match[str], bracket: _Bracket, node: Tree | None) -> bool:
    if node is None:
        return token.lastgroup == "close"
    if node.word is None:
        return token["label"] == bracket.label
    return token["tag"] == bracket.label and (token["word"] is None or token["word"].split() == node.word.split())


def _splices(tokens: list[re.Match[str]], start: int, end: int, new: list[_Bracket]) -> Iterator[Splice]:
    """The brackets from `start` to `end` give way to `new` ones. A line break between brackets is kept."""
    while start < end and new and tokens[start]["label"] is not None and new[0].label is not None:
        yield Splice(*tokens[start].span("label"), new[0].label)
        start, new = start + 1, new[1:]
    for token in tokens[start:end]:
        following = token.end() + (token.lastgroup == "label" and token.string.startswith(" ", token.end()))
        yield Splice(token.end("gap"), following, "")
    if closing := "".join(")" for each in new if each.label is None):
        at = tokens[start - 1].end()
        yield Splice(at, at, closing)
    if opening := "".join(f"({each.label} " for each in new if each.label is not None):
        at = tokens[end].end("gap")
        yield Splice(at, at, opening)
