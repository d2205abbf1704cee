"""A command's input and output: what it reads, with progress on a terminal, and what it prints."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pgsolver.formats.output import PathLike
    from pgsolver.formats.records import Document
    from pgsolver.tasks.characterize import Checker
    from pgsolver.trees.sentence import Sentence


@contextmanager
def corpus(
    paths: Sequence[PathLike], format: str | None, encoding: str | None, skip_bad: bool
) -> Iterator[Iterator[Sentence]]:
    """The sentences of the files named, counted on the terminal as they are read."""
    from pgsolver.report.progress import counting
    from pgsolver.tasks.corpus import read

    sentences = read(*paths, format=format, encoding=encoding, skip_bad=skip_bad)
    with counting(sentences, "sentences", shown=not is_typed(paths)) as counted:
        yield counted


def is_typed(paths: Sequence[PathLike] | None) -> bool:
    """Whether the input comes from the keyboard, so that progress would be drawn over it."""
    return "-" in (paths or ()) and sys.stdin is not None and sys.stdin.isatty()


def open_checker(grammar: str, mapping: str | None, encoding: str | None) -> Checker:
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.labels.mappings import load_mapping
    from pgsolver.tasks.characterize import Checker

    return Checker(load_grammar(grammar, encoding=encoding), load_mapping(mapping, encoding) if mapping else None)


def checker_for(
    sentences: Iterator[Sentence], grammar: str | None, mapping: str | None, encoding: str | None
) -> tuple[Checker, Iterator[Sentence]]:
    """With the grammar that is named, or else the core grammar that fits the sentences; and all those sentences."""
    from pgsolver.tasks.default_grammar import grammar_for

    name, sentences = grammar_for(sentences, grammar, mapping, note)
    return open_checker(name, mapping, encoding), sentences


def print_lines(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)


def print_json(document: Document) -> None:
    from pgsolver.formats.records import write_json

    write_json(document, sys.stdout)


def note(message: str) -> None:
    """Say what was done, apart from the results."""
    from pgsolver.report.text import printable

    print(printable(message), file=sys.stderr)
