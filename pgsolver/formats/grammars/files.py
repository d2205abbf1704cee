"""Grammar files: finding them, and choosing between the two formats."""

from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from pgsolver.formats.decoding import read_text, source_name
from pgsolver.formats.grammars.gp_xml import grammar_xml_lines, read_grammar_xml
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.formats.grammars.notation.writer import notation_lines
from pgsolver.formats.grammars.parts import SETTINGS, GrammarDraft
from pgsolver.formats.model_file import stored_grammar
from pgsolver.formats.output import PathLike, text_output
from pgsolver.formats.records import Record, write_csv
from pgsolver.formats.shipped import locate
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.trees.view import View


def load_grammar(name: PathLike, *, encoding: str | None = None) -> Grammar:
    """Read a grammar file, in the notation or in XML, or a shipped grammar such as ``english-craft``.

    Of a model file, it reads the grammar that the model checks text with.
    """
    if str(name).endswith(".pgm"):
        return read_notation(stored_grammar(name), f"{source_name(name)}/grammar.pg")
    path, shipped = locate(name, "grammar", ".pg")
    text = read_text(path, None if shipped else encoding)
    read = read_grammar_xml if text.lstrip().startswith("<") else read_notation
    return read(text, source_name(path))


def stored_view(path: Path) -> View:
    """The view of a shipped grammar. Only the settings at the top of its file are read."""
    draft = GrammarDraft(str(path))
    with path.open(encoding="utf-8") as lines:
        for name, *value in filter(None, (line.partition("#")[0].split() for line in lines)):
            if name not in SETTINGS:
                break
            draft.set(name, " ".join(value))
    return draft.view()


def stored_comment(path: Path) -> str:
    """The comment at the top of a shipped grammar."""
    with path.open(encoding="utf-8") as lines:
        return "".join(line.removeprefix("#") for line in takewhile(lambda line: line.startswith("#"), lines))


def stored_lexicon(path: Path) -> Lexicon:
    """The lexicon of a shipped grammar, without the time that its properties take to read."""
    draft = GrammarDraft(str(path))
    with path.open(encoding="utf-8") as lines:
        for line in lines:
            if line.startswith("lexicon "):
                draft.add_words(line.removeprefix("lexicon "))
    return Lexicon(draft.words)


def as_grammar(grammar: Grammar | PathLike) -> Grammar:
    return grammar if isinstance(grammar, Grammar) else load_grammar(grammar)


def save_grammar(grammar: Grammar, path: PathLike, *, ascii_only: bool = False) -> None:
    """Write XML if the name ends in ``.xml``, else the notation; a further ``.gz`` compresses either."""
    is_xml = str(path).lower().removesuffix(".gz").endswith(".xml")
    with text_output(path) as stream:
        lines = grammar_xml_lines(grammar) if is_xml else notation_lines(grammar, ascii_only=ascii_only)
        stream.writelines(f"{line}\n" for line in lines)


def save_productions(grammar: Grammar, path: PathLike) -> None:
    """The productions as CSV, each with its count and its share of its category's phrases."""
    with text_output(path) as stream:
        write_csv(("category", "children", "count", "share"), _production_records(grammar), stream)


def _production_records(grammar: Grammar) -> Iterator[Record]:
    for name, category in grammar.categories.items():
        phrases = sum(category.productions.values())
        for children, count in category.productions.items():
            yield {"category": name, "children": " ".join(children), "count": count, "share": count / phrases}
