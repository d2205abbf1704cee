"""The NEGRA export format, versions 3 and 4: a line for each word and each phrase, naming its parent."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import split_lines
from pgsolver.formats.treebanks.entries import MAX_LINES, TOO_LONG, Entry, entry, shown
from pgsolver.formats.treebanks.links import Linked, links_of, tree_from_links
from pgsolver.formats.treebanks.plain_words import as_token
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

HEADER = "#FORMAT 3\n"

_FIELD = re.compile(r"\S+", re.ASCII)
_COMMENT = re.compile(r"\s%%.*", re.ASCII)
_PHRASE = re.compile(r"#([5-9][0-9]{2}|[1-9][0-9]{3,})")
_NUMBER = re.compile(r"[0-9]+")
_RESERVED = re.compile(r"#[0-9]+$|#[BE]OS$|%%")

_Row = tuple[int, str]


def read(chunks: Iterable[str], file: str) -> Iterator[Entry]:
    rows: list[_Row] | None = None
    start, identifier, version, in_table = 0, None, None, False
    for number, line in enumerate(split_lines(chunks, file), 1):
        keyword, *rest = _FIELD.findall(line) or ["%%"]
        if keyword.startswith("%%"):
            continue
        if keyword == "#BOS":
            if rows is not None:
                yield PgsolverError("the sentence has no #EOS", file, start)
            rows, start, identifier = [], number, rest[0] if rest else None
        elif keyword == "#EOS":
            if rows is None:
                yield PgsolverError("the sentence has no #BOS", file, start or number)
            else:
                yield entry(partial(_tree, version=version), rows, file, start, identifier)
            rows, start = None, 0
        elif rows is not None:
            rows.append((number, line))
            if len(rows) > MAX_LINES:
                raise PgsolverError(TOO_LONG, file, start)
        elif keyword == "#FORMAT":
            version = rest[0] if rest else None
        elif keyword in ("#BOT", "#EOT"):
            in_table = keyword == "#BOT"
        elif not in_table:
            start = start or number
    if start:
        yield PgsolverError("the sentence has no " + ("#BOS" if rows is None else "#EOS"), file, start)


def _tree(rows: list[_Row], version: str | None) -> Tree | None:
    nodes: dict[str, Linked] = {}
    for number, line in rows:
        word, label, function, parent = _columns(line, number, version)
        phrase = _PHRASE.fullmatch(word)
        key = word if phrase else f"line {number}"
        if key in nodes:
            raise PgsolverError(f"two phrases have the number {shown(word)}", line=number)
        nodes[key] = Linked(label, None if phrase else word, None if parent == "0" else f"#{parent}", function)
    return tree_from_links(nodes, always_wrap=True)


def _columns(line: str, number: int, version: str | None) -> tuple[str, str, str, str]:
    """Word, [lemma,] tag, morphology, edge label and parent; then pairs for secondary edges, which are ignored."""
    line = _COMMENT.sub("", line).strip(" \t")
    by_tabs = [field.strip(" ") for field in line.split("\t") if field.strip(" ")]
    for fields in (by_tabs, _FIELD.findall(line)):
        # Many files have no #FORMAT line, but only those with lemmas have an even number of columns.
        lemmas = len(fields) % 2 == 0
        if len(fields) >= 5 and _NUMBER.fullmatch(fields[4 + lemmas]) and version != ("3" if lemmas else "4"):
            return fields[0], fields[1 + lemmas], fields[3 + lemmas], fields[4 + lemmas]
    lemma = "lemma, " if version == "4" else ""
    raise PgsolverError(f"expected the columns word, {lemma}tag, morphology, edge label and parent", line=number)


def render_sentence(sentence: Sentence) -> str:
    lines = [f"#BOS {sentence.number}"]
    for key, (label, word, parent, function, _) in links_of(sentence.tree).items():
        first = f"#{key}" if word is None else _field(word)
        lines.append("\t".join((first, _field(label), "--", _field(function), parent or "0")))
    return "\n".join([*lines, f"#EOS {sentence.number}\n"])


def _field(text: str) -> str:
    """The format has no way to quote, so what would read as a keyword or a comment gets a backslash."""
    token = as_token(text)
    return f"\\{token}" if _RESERVED.match(token) else token
