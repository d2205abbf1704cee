"""CoNLL-U, read and written without loss. The other CoNLL formats for dependencies are read as it."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.treebanks.conll_columns import COLUMNS, DECLARATION, STRUCTURE, Layout
from pgsolver.formats.treebanks.entries import MAX_LINES, MAX_WORDS, TOO_LONG, Block, line_blocks
from pgsolver.trees.dependencies import DependencyTree, Token, find_cycle, to_phrases
from pgsolver.trees.sentence import Sentence, deferred

_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_EMPTY_NODE = re.compile(r"([0-9]{1,9})\.[0-9]+")
_NUMBER = re.compile(r"[0-9]{1,9}")
_SENTENCE_ID = re.compile(r"#\s*sent_id\s*=\s*(.*\S)")
_FIRST_ROW = re.compile(r"(?:1|1-[0-9]+|0\.1)(?:\t[^\t]*\t|(?: +\S+){9} *$)")
_NAMED = re.compile(r"""<s\s(?:[^>]*\s)?id=["']?([^\s"'>]+)""", re.IGNORECASE)
_BREAKS = re.compile(r"[\t\r\n]")


def is_conllu(start: str) -> bool:
    """Whether a text that begins so is CoNLL-U or CoNLL-X, well formed or not."""
    for line in start.splitlines():
        line = line.strip()
        if _SENTENCE_ID.match(line) or DECLARATION.match(line):
            return True
        if line and not line.startswith("#") and not STRUCTURE.fullmatch(line):
            return bool(_FIRST_ROW.match(line))
    return False


def read_conllu(lines: Iterable[str], file: str | None = None) -> Iterator[Sentence | PgsolverError]:
    """Each sentence, or the error that stands in its place, so that a caller may skip it and go on.

    A sentence in which a head is ``_`` has its `dependencies` and no `tree`.
    """
    layout: Layout | None = None
    for number, block in enumerate(line_blocks(_without_structure(lines), _is_sentence), 1):
        if not _is_sentence(block):
            warn(str(PgsolverError("comments after the last sentence are left out", file, block[0][0])))
            continue
        layout = _layout(block, layout, file)
        try:
            dependencies = _parse_block(block, layout or Layout(), file)
        except PgsolverError as error:
            yield error
            continue
        sentence = Sentence(None, number, file, block[0][0], _identifier(dependencies.other_lines), dependencies)
        yield deferred(sentence, partial(to_phrases, dependencies)) if dependencies.is_parsed else sentence


def _without_structure(lines: Iterable[str]) -> Iterator[str]:
    """A line such as ``<s>`` divides sentences as a blank one does, and the `id` in it names the next."""
    is_between = True
    for line in lines:
        if "<" in line and STRUCTURE.fullmatch(line.strip("\ufeff \t\r\n")):
            named = _NAMED.search(line) if is_between else None
            yield f"# sent_id = {named[1]}" if named else ""
            is_between = True
        else:
            is_between = not line or line.isspace()
            yield line


def to_conllu(dependencies: DependencyTree) -> str:
    """The lines of one sentence, with the blank line that ends it."""
    rows = [(before, 0, line) for before, line in dependencies.other_lines]
    for before, token in enumerate(dependencies.tokens):
        fields = [str(before + 1), *["_" if value is None else str(value) for value in token]]
        line = "\t".join(fields)
        if line.count("\t") >= len(COLUMNS) or "\n" in line or "\r" in line or "" in fields:
            line = "\t".join(_BREAKS.sub(" ", field) or "_" for field in fields)
        rows.append((before, 1, line))
    rows.sort(key=lambda row: row[:2])
    return "".join([f"{line}\n" for _, _, line in rows]) + "\n"


def _identifier(lines: Iterable[tuple[int, str]]) -> str | None:
    return next((found[1] for _, line in lines if (found := _SENTENCE_ID.match(line))), None)


def _is_sentence(block: Block) -> bool:
    """Comments that stand alone and name no sentence go with the next one."""
    return any(not line.startswith("#") or _SENTENCE_ID.match(line) for _, line in block)


def _layout(block: Block, earlier: Layout | None, file: str | None) -> Layout | None:
    """The first row sets it for the file, and a declaration for all that follows."""
    for number, line in block:
        if not line.startswith("#"):
            return earlier or Layout.like(line)
        if declaration := DECLARATION.match(line):
            try:
                earlier = Layout.declared(declaration[1])
            except PgsolverError as error:
                raise PgsolverError(error.cause, file, number) from None
    return earlier


def _parse_block(block: Block, layout: Layout, file: str | None) -> DependencyTree:
    if len(block) > MAX_LINES:
        raise PgsolverError(TOO_LONG, file, block[0][0])
    tokens: list[Token] = []
    token_lines: list[int] = []
    other_lines: Block = []
    range_end = range_line = 0
    for number, line in block:
        try:
            if line.startswith("#"):
                # Other columns are written back as the standard ones, so their declaration would be false.
                if layout.names == COLUMNS or not DECLARATION.match(line):
                    other_lines.append((len(tokens), line))
                continue
            fields = layout.fields(line, len(tokens) + 1)
            if fields[0] == str(len(tokens) + 1):
                tokens.append(Token(*fields[1:6], _head(fields[6]), *fields[7:]))  # type: ignore[call-arg, arg-type]
                token_lines.append(number)
                continue
            if end := _check_other_row(fields[0], len(tokens), range_end):
                range_end, range_line = end, number
            other_lines.append((len(tokens), "\t".join(fields)))
        except PgsolverError as error:
            raise PgsolverError(error.cause, file, number) from None
    if len(tokens) > MAX_WORDS:
        raise PgsolverError(TOO_LONG, file, block[0][0])
    if range_end > len(tokens):
        cause = f"the multiword token ends at word {range_end}, but the sentence has {len(tokens)}"
        raise PgsolverError(cause, file, range_line)
    dependencies = DependencyTree(tuple(tokens), tuple(other_lines))
    _check_heads(dependencies.heads, token_lines, file)
    return dependencies


def _head(field: str) -> int | None:
    if field == "_":
        return None
    if not _NUMBER.fullmatch(field):
        raise PgsolverError(f"the head {field!r} is not a word's number, 0 or _")
    return int(field)


def _check_other_row(identifier: str, words: int, range_end: int) -> int:
    """Check a row that is not the next word. Gives the last word of a multiword token, and 0 for an empty node."""
    if found := _RANGE.fullmatch(identifier):
        start, end = int(found[1]), int(found[2])
        if start != words + 1 or end < start:
            raise PgsolverError(f"the multiword token {identifier} must run forward from the next word, {words + 1}")
        if start <= range_end:
            raise PgsolverError(f"the multiword token {identifier} overlaps the one before")
        return end
    if found := _EMPTY_NODE.fullmatch(identifier):
        if int(found[1]) != words:
            raise PgsolverError(f"the empty node {identifier} must follow word {found[1]}, not word {words}")
        return 0
    hint = "; a blank line must end each sentence" if identifier == "1" else ""
    raise PgsolverError(f"expected word {words + 1}, found the ID {identifier!r}{hint}")


def _check_heads(heads: list[int], lines: list[int], file: str | None) -> None:
    for word, head in enumerate(heads, 1):
        if head > len(heads):
            cause = f"the head of word {word} is {head}, but the sentence ends at word {len(heads)}"
            raise PgsolverError(cause, file, lines[word - 1])
    if cycle := find_cycle(heads):
        path = " -> ".join(map(str, cycle[:20])) + (" -> ..." if len(cycle) > 20 else "")
        raise PgsolverError(f"the heads form a cycle: {path} -> {cycle[0]}", file, lines[cycle[0] - 1])
