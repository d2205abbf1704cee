"""The columns of the CoNLL-2000 chunking task: a word, its tag, and ``B-NP``, ``I-NP`` or ``O``."""

from pgsolver.formats.treebanks.plain_words import as_token
from pgsolver.trees.chunks import lowest_phrases
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_VIEW = View()


def to_chunk_columns(tree: Tree | None) -> str:
    """A line for each word, then a blank one. The chunks are the lowest phrases, without their function tags."""
    if tree is None:
        return "\n"
    normalised = _VIEW.normalise(tree)
    marks = ["O"] * len(normalised.words)
    for chunk in lowest_phrases(normalised):
        marks[chunk.start : chunk.end] = [f"B-{chunk.label}", *[f"I-{chunk.label}"] * (chunk.end - chunk.start - 1)]
    rows = [(word.source.word or "", word.label, mark) for word, mark in zip(normalised.words, marks, strict=True)]
    return "".join(" ".join(map(as_token, row)) + "\n" for row in rows) + "\n"
