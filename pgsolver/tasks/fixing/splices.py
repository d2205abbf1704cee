"""What each kind of fix changes in a file. One that cannot be made safely raises `Refusal`."""

from collections.abc import Sequence
from dataclasses import replace

from pgsolver.checking.findings import CellChange
from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.formats.treebanks.conll_columns import COLUMNS
from pgsolver.formats.treebanks.source import Source, Splice
from pgsolver.sources.morphology.affixes import shared_ending
from pgsolver.trees.dependencies import DependencyTree, Token, find_cycle, universal
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import leaves_of

# In DEPS these relations may have a preposition or a conjunction added.
_WITH_MARKER = ("nmod", "obl", "acl", "advcl", "conj")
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
    """With DEPS in step, or a warning that it is not."""
    assert sentence.dependencies is not None
    splices = []
    for word, (old, new) in enumerate(zip(sentence.dependencies.tokens, changed.tokens, strict=True), 1):
        if (old.head, old.relation) != (new.head, new.relation) and new.enhanced == old.enhanced != "_":
            new, is_whole = _enhanced(old, new)
            if not is_whole or any(each.head == word and each.relation == "conj" for each in changed.tokens):
                line = source.line_of(sentence, word - 1)
                warn(f"{source.file}:{line}: DEPS could not be kept wholly in step with word {word}; check it by hand")
        for column, before, after in zip(COLUMNS[1:], old, new, strict=True):
            if before != after:
                splices.append(source.cell(sentence, word, column)._replace(text=str(after)))
    return splices


def _enhanced(old: Token, new: Token) -> tuple[Token, bool]:
    """The word with its basic arc changed in DEPS too, and whether that was its only arc there."""
    arcs, basic = old.enhanced.split("|"), f"{old.head}:{old.relation}"
    copies = [arc for arc in arcs if arc == basic or arc.startswith(f"{basic}:")]
    if len(copies) != 1:
        return new, False
    marker = copies[0].removeprefix(basic) if universal(new.relation) in _WITH_MARKER else ""
    others = [arc for arc in arcs if arc != copies[0]]
    ordered = sorted({*others, f"{new.head}:{new.relation}{marker}"}, key=_head_of)
    return new._replace(enhanced="|".join(ordered)), not others


def _head_of(arc: str) -> tuple[list[int], str]:
    head, _, relation = arc.partition(":")
    return [int(part) for part in head.split(".") if part.isdecimal()], relation
