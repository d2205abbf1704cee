"""The Arabic Treebank's ``pos`` files, which give the Arabic script of each word in its Buckwalter trees.

This is the thesis's algorithm 6.2, with a check that each block does describe its word.
"""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import read_lines, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.entries import shown
from pgsolver.formats.treebanks.folders import files_under, is_folder
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import METADATA, WORD, Tree

_SCRIPT = "INPUT STRING"
_SPELLINGS = ("VOCALIZED", "UNVOCALIZED", "IS_TRANS", _SCRIPT)
_VOWELS_AND_MARKS = re.compile(r"[-+aiuo~FNK`_]")
_DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c"


class _Block(NamedTuple):
    values: dict[str, str]
    file: str
    line: int


def with_arabic_script(
    sentences: Iterable[Sentence], pos_inputs: Iterable[PathLike], encoding: str | None = None
) -> Iterator[Sentence]:
    """The sentences with each word replaced by its ``INPUT STRING``; tags and empty elements stay.

    A tree file goes with the ``pos`` file of the same name, extension aside. If the first has no such partner,
    all the ``pos`` files are read in order, as one.
    """
    paths = [pos_inputs] if isinstance(pos_inputs, str | os.PathLike) else pos_inputs
    files: list[PathLike] = [file for path in paths for file in (files_under(path) if is_folder(path) else [path])]
    by_name = {_name(file): file for file in files}
    pending = iter(sentences)
    first = next(pending, None)
    if first is None:
        return
    if _name(first.file or "") not in by_name or len(by_name) < len(files):
        yield from _align(chain([first], pending), _blocks(files, encoding))
        return
    for file, group in groupby(chain([first], pending), lambda sentence: sentence.file or ""):
        if _name(file) not in by_name:
            raise PgsolverError(f"no pos file is named {_name(file)!r}, like this tree file", file)
        yield from _align(group, _blocks([by_name[_name(file)]], encoding))


def _name(path: PathLike) -> str:
    return re.sub(r"(\.[A-Za-z]+)+$", "", Path(path).name)


def _blocks(files: list[PathLike], encoding: str | None) -> Iterator[_Block]:
    """A block ends at a blank line or where a key comes again. Those with no script, headers for instance, are none."""
    for path in files:
        values: dict[str, str] = {}
        start = 0
        for number, line in enumerate(chain(read_lines(path, encoding), [""]), 1):
            key, colon, value = line.partition(":")
            key = key.strip(" \t" + _DIRECTION_MARKS)
            if key in values or not line.strip():
                if _SCRIPT in values and values.get("POS") != "-NONE-":
                    yield _Block(values, source_name(path), start)
                values = {}
            if colon:
                start = start if values else number
                values[key] = value.strip(" \t" + _DIRECTION_MARKS)


def _align(sentences: Iterable[Sentence], blocks: Iterator[_Block]) -> Iterator[Sentence]:
    for sentence in sentences:
        if sentence.tree is None:
            yield sentence
        else:
            yield replace(sentence, tree=_respelled(sentence.tree, sentence, blocks))
    if extra := next(blocks, None):
        cause = f"the trees end before the word {shown(extra.values[_SCRIPT])}: the pos file has more words than they"
        raise PgsolverError(cause, extra.file, extra.line)


def _respelled(tree: Tree, sentence: Sentence, blocks: Iterator[_Block]) -> Tree:
    comments = {id(node) for top in tree.walk() if top.kind is METADATA for node in top.walk()}

    def respell(node: Tree, children: list[Tree]) -> Tree:
        if node.kind is not WORD or id(node) in comments:
            return Tree(node.label, children, node.word, node.kind)
        block, word = next(blocks, None), shown(node.word or "")
        if block is None:
            cause = f"the pos file ends before the word {word}: it has no more {_SCRIPT} lines"
        elif not _describes(block.values, node):
            found = " ".join(shown(block.values[key]) for key in ("INDEX", "VOCALIZED", "POS") if key in block.values)
            cause = f"the word {word} {shown(node.label)} does not align with {block.file}:{block.line}, {found}"
        else:
            return Tree(node.label, (), block.values[_SCRIPT] or node.word, position=node.position)
        raise PgsolverError(cause, sentence.file, sentence.line)

    return tree.fold(respell)


def _describes(values: dict[str, str], word: Tree) -> bool:
    """Releases differ in how they vocalise and tag, so either the letters or the tag may vouch for the block."""
    if "POS" not in values and "VOCALIZED" not in values:
        return True
    spellings = {_letters(values[key]) for key in _SPELLINGS if key in values}
    return _letters(word.word or "") in spellings or values.get("POS") == word.label


def _letters(word: str) -> str:
    return _VOWELS_AND_MARKS.sub("", word.replace("-LRB-", "(").replace("-RRB-", ")"))
