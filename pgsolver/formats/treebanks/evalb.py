"""evalb's inputs: its parameter files, and trees that stand one to a line."""

import re
from dataclasses import dataclass
from pathlib import Path

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.decoding import read_lines, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.brackets import parse_brackets
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

_NUMBERS = {"DEBUG": 0, "MAX_ERROR": 10, "CUTOFF_LEN": 40, "LABELED": 1}  # with evalb's defaults
_LISTS = {
    "DELETE_LABEL": 1,
    "DELETE_LABEL_FOR_LENGTH": 1,
    "QUOTE_LABEL": 1,
    "EQ_LABEL": 2,
    "EQ_WORD": 2,
}  # values a line

LINE = "<line>"  # the label of the node that holds a line's trees, which evalb does not score


@dataclass(frozen=True)
class EvalbParameters:
    """Each pair in `equal_labels` and `equal_words` is there in both orders."""

    max_errors: int
    cutoff: int
    labelled: bool
    deleted: frozenset[str]
    deleted_for_length: frozenset[str]
    quote_labels: frozenset[str]
    equal_labels: frozenset[tuple[str, str]]
    equal_words: frozenset[tuple[str, str]]


def read_parameters(path: PathLike, encoding: str | None = None) -> EvalbParameters:
    file = source_name(path)
    numbers = dict(_NUMBERS)
    lists: dict[str, list[list[str]]] = {keyword: [] for keyword in _LISTS}
    found = False
    for number, line in enumerate(read_lines(path, encoding), 1):
        fields = re.findall(r"\S+", line, re.ASCII)
        if not fields or fields[0].startswith("#"):
            continue
        found = True
        keyword, *values = fields
        if keyword in _NUMBERS:
            # evalb reads the number and ignores the rest of the line, so files have comments there.
            if not values or not re.fullmatch(r"[0-9]{1,18}", values[0]):
                raise PgsolverError(f"{keyword} takes a whole number", file, number)
            numbers[keyword] = int(values[0])
        elif keyword not in _LISTS:
            hint = suggestion(keyword, [*_NUMBERS, *_LISTS])
            raise PgsolverError(f"unknown evalb parameter {keyword[:40]!r}; {hint}", file, number)
        elif len(values) != _LISTS[keyword]:
            wanted = "one value" if _LISTS[keyword] == 1 else "two values"
            raise PgsolverError(f"{keyword} takes {wanted}, not {len(values)}", file, number)
        else:
            lists[keyword].append(values)
    if not found:
        raise PgsolverError("no evalb parameter found; a line looks like 'DELETE_LABEL TOP'", file)

    def labels(keyword: str) -> frozenset[str]:
        return frozenset(label for (label,) in lists[keyword])

    def pairs(keyword: str) -> frozenset[tuple[str, str]]:
        return frozenset(pair for one, other in lists[keyword] for pair in ((one, other), (other, one)))

    return EvalbParameters(
        max_errors=numbers["MAX_ERROR"],
        cutoff=numbers["CUTOFF_LEN"],
        labelled=bool(numbers["LABELED"]),
        deleted=labels("DELETE_LABEL"),
        deleted_for_length=labels("DELETE_LABEL_FOR_LENGTH"),
        quote_labels=labels("QUOTE_LABEL"),
        equal_labels=pairs("EQ_LABEL"),
        equal_words=pairs("EQ_WORD"),
    )


def read_sentence_lines(path: PathLike, encoding: str | None = None) -> list[Sentence] | None:
    """A file as evalb reads it: a line is a sentence, in however many pieces, and a blank line is a failed parse.

    None if the file is not laid out in that way, or is a stream that could not be read again as something else.
    """
    if not Path(path).is_file():
        return None
    sentences = []
    for number, line in enumerate(read_lines(path, encoding), 1):
        text = line.strip()
        tree: Tree | None = None
        if text.strip("() "):
            if not text.startswith("(") or text.count("(") != text.count(")"):
                return None
            try:
                tree = parse_brackets(f"({LINE} {text})")
            except PgsolverError:
                return None
        sentences.append(Sentence(tree, number, source_name(path), number))
    return sentences
