"""What each kind of fix changes in a file. One that cannot be made safely raises `Refusal`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from pgsolver.checking.findings import CellChange, TextEdit, cell_changes
from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.conll_columns import COLUMNS
from pgsolver.formats.treebanks.source import Source, Splice
from pgsolver.trees.dependencies import DependencyTree, Token, find_cycle
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import shared_ending
from pgsolver.trees.tree import leaves_of

_LINE_END = r"(?:\r\n?|\n)"
_EDITABLE = ("LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")


class Refusal(PgsolverError):
    pass


def in_line(source: Source, number: int, text: str) -> list[Splice]:
    """Only the words that differ, so that several fixes can share a line."""
    if "\n" in text or "\r" in text:
        raise Refusal("its text has more than one line")
    start, end, old = source.line(number)
    same = old.rfind(" ", 0, shared_ending(old[::-1], text[::-1])) + 1
    ending = old[::-1].rfind(" ", 0, shared_ending(old[same:], text[same:])) + 1
    return [Splice(start + same, end - ending, text[same : len(text) - ending])]


def in_text(source: Source, edits: Sequence[TextEdit], shift: int) -> list[Splice]:
    """The edits of a sentence that has moved down by so many lines. A line break stays as the file writes it."""
    splices = []
    for line, column, old, new in edits:
        if not 0 < line + shift <= len(source.lines) or not 0 < column <= len(source.line(line + shift).text) + 1:
            raise Refusal("it has an edit outside the file")
        start, end, _ = source.line(line + shift)
        found = re.compile(_LINE_END.join(map(re.escape, old.split("\n")))).match(source.text, start + column - 1)
        if not found:
            raise Refusal(f"line {line + shift} has changed since, and lacks {old!r}")
        ending = re.compile(_LINE_END).match(source.text, end)
        splices.append(Splice(*found.span(), new.replace("\n", ending[0] if ending else "\n")))
    if any(one.end > other.start for one, other in pairwise(sorted(splices))):
        raise Refusal("its edits overlap")
    return splices


def in_brackets(source: Source, sentence: Sentence, text: str) -> list[Splice]:
    try:
        tree = parse_brackets(text)
    except PgsolverError as error:
        raise Refusal(f"its tree cannot be read: {error.cause}") from None
    # A bracket in a word has been escaped on the way.
    escaped = [each.replace("(", "-LRB-").replace(")", "-RRB-") for each in leaves_of(sentence.tree or tree)]
    if escaped != leaves_of(tree):
        raise Refusal("its tree has other words than the sentence")
    if sentence.dependencies or (splices := source.rebracketed(sentence, tree)) is None:
        raise Refusal("only CoNLL-U, brackets and prose can be fixed in place")
    return splices


def with_changes(tree: DependencyTree, changes: Sequence[CellChange]) -> DependencyTree:
    tokens = list(tree.tokens)
    for word, column, old, new in changes:
        if not 0 < word <= len(tokens) or column not in _EDITABLE:
            raise Refusal(f"the sentence has no cell {column} of word {word} to change")
        field = Token._fields[COLUMNS.index(column) - 1]
        if str(getattr(tokens[word - 1], field)) != old:
            raise Refusal(f"the {column} of word {word} has changed since, and is not {old}")
        is_head = new.isascii() and new.isdigit() and len(new) < 9 and int(new) <= len(tokens)
        if new.split() != [new] and (column not in ("LEMMA", "MISC") or not new.isprintable() or not new.strip()):
            raise Refusal(f"{new!r} cannot stand in {column}")
        if column == "HEAD" and not is_head:
            raise Refusal(f"{new!r} cannot stand in {column}")
        tokens[word - 1] = tokens[word - 1]._replace(**{field: int(new) if column == "HEAD" else new})  # type: ignore[arg-type]
    changed = replace(tree, tokens=tuple(tokens))
    if find_cycle(changed.heads) or changed.heads.count(0) > max(tree.heads.count(0), 1):
        raise Refusal("the heads would not form a tree")
    if any(
        (new.head == 0) != (new.relation == "root")
        for old, new in zip(tree.tokens, tokens, strict=True)
        if (old.head == 0) == (old.relation == "root")
    ):
        raise Refusal("only the word whose head is 0 has the relation root")
    return changed


def in_cells(source: Source, sentence: Sentence, changed: DependencyTree) -> list[Splice]:
    """The cells that differ."""
    assert sentence.dependencies is not None
    cells = cell_changes(sentence.dependencies, changed)
    return [source.cell(sentence, word, column)._replace(text=new) for word, column, _, new in cells]
