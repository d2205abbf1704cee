"""Sentences from files, folders and standard input."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from pgsolver.formats.brackets import scan
from pgsolver.formats.decoding import read_text, source_name
from pgsolver.formats.output import PathLike
from pgsolver.trees.sentence import Sentence


def read_sentences(
    inputs: Iterable[PathLike], *, format: str | None = None, encoding: str | None = None, skip_bad: bool = False
) -> Iterator[Sentence]:
    number = 0
    for given in inputs:
        files = sorted(path for path in Path(given).rglob("*") if path.is_file()) if Path(given).is_dir() else [given]
        for file in files:
            for tree, line in scan(read_text(file, encoding)):
                number += 1
                yield Sentence(tree if tree.words() else None, number, source_name(file), line)
