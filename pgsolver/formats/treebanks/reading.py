"""Sentences from files, folders and standard input, whatever their format."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from pgsolver.errors import PgsolverError, suggestion, warn
from pgsolver.formats.decoding import MAX_CHARACTERS, NotText, read_chunks, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.prose.markup import markup_named
from pgsolver.formats.safe_xml import Stream
from pgsolver.formats.treebanks.detection import HEAD, READERS, XML_FORMATS, detect
from pgsolver.formats.treebanks.discontinuity import Discontinuities
from pgsolver.formats.treebanks.entries import Entry, skipped
from pgsolver.formats.treebanks.folders import files_under, is_folder
from pgsolver.formats.treebanks.plain_words import tagged_words
from pgsolver.trees.sentence import Sentence, builder_of
from pgsolver.trees.spelling import letters_of

FORMATS = tuple(READERS)

# Told the name of a file's XML format, it gives the stream through which that file's elements are to be read.
Watch = Callable[[str], Stream] | None

_TREE_FILE = re.compile(
    r".*\.(mrg|tree|trees|psd|penn|ptb|prd|dbr|discbracket|export|cupt|conll(?:u|up|x|09|2009)?|\w+_conll)(\.gz)?",
    re.IGNORECASE,
)
# Documentation and programs may quote a tree without being part of the treebank.
_OTHER_FILE = re.compile(r".*\.(md|rst|html?|tex|py|sh|pg|prm)", re.IGNORECASE)
_DOCUMENTATION = re.compile(r"(readme|licen[cs]e|copying|changelog)\b.*", re.IGNORECASE)
_COMPARED = 3  # Two files with this many first sentences in common are taken to hold the same.
_PROSE_FILE = re.compile(r".*\.(txt|text)(\.gz)?", re.IGNORECASE)
_BRACKET_LINE = re.compile(r"^[ \t]*+\((?! [^(A-Z]|/)|\([A-Z][^\s()]*+ [^\s()]++\)\)", re.MULTILINE)


def read_sentences(
    inputs: Iterable[PathLike],
    *,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    watch: Watch = None,
) -> Iterator[Sentence]:
    """Stream the sentences of files, folders and ``-``, numbered from 1 across them all.

    A broken tree raises an error; with `skip_bad` it gives a warning and a sentence without a tree.
    """
    check_format(format)
    paths = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    readers = [_folder_entries if is_folder(path) else _file_entries for path in paths]
    entries = (reader(path, format, encoding, watch) for reader, path in zip(readers, paths, strict=True))
    yield from numbered_sentences(chain.from_iterable(entries), skip_bad)


def check_format(format: str | None) -> None:
    """Refuse a name that is not that of a format."""
    if format is not None and format not in READERS:
        raise PgsolverError(f"unknown format {format!r}; {suggestion(format, READERS)}")


def numbered_sentences(entries: Iterable[Entry], skip_bad: bool) -> Iterator[Sentence]:
    """One sentence for each entry, numbered from 1."""
    discontinuities = Discontinuities()
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, PgsolverError):
            entry = skipped(entry, number, skip_bad)
        if entry.dependencies is None and not builder_of(entry):  # plain brackets cannot cross
            discontinuities.add(entry)
        object.__setattr__(entry, "number", number)  # nobody else has seen it yet, and a copy would slow reading
        yield entry
    discontinuities.report("each is kept whole, with its children in the order of their first words")


def _file_entries(
    path: PathLike, format: str | None, encoding: str | None, watch: Watch, in_folder: bool = False
) -> Iterator[Entry]:
    with closing(read_chunks(path, encoding)) as chunks:
        yield from text_entries(chunks, source_name(path), format, watch, in_folder)


def text_entries(
    chunks: Iterator[str], file: str, format: str | None, watch: Watch, in_folder: bool
) -> Iterator[Entry]:
    """The entries of one file's text, in the format given or else in the one detected."""
    head, detected = _detected(chunks)
    name, text = format or detected or "brackets", chain([head], chunks)
    entries = READERS[name](text, file, watch(name)) if watch and name in XML_FORMATS else READERS[name](text, file)
    # Running text with a bracket in it is no broken tree.
    first = next(entries, None) if format or detected or _BRACKET_LINE.search(head) else None
    if first is None and in_folder and detected == "tiger":
        return  # The main file of a TIGER corpus may only point to its parts.
    if first is None:
        raise PgsolverError(f"no tree found: {_why_none(head, format, detected)}", file)
    yield first
    yield from entries


def _why_none(head: str, format: str | None, detected: str | None) -> str:
    if not head.strip():
        return "the input is empty"
    if format and detected not in (None, format):
        return f"it looks like the format {detected!r}, not {format!r}"
    if format or detected:
        return f"read as {format or detected!r}, it holds no sentence"
    return f"it is in none of the formats {', '.join(FORMATS)}; plain text must be parsed first, with `pgsolver parse`"


def tree_files(folder: PathLike, encoding: str | None) -> dict[Path, str]:
    """The files of a folder that hold trees, each with its format. A warning names the others."""
    files = {path: _format_in_folder(path, encoding) for path in files_under(folder)}
    others = [str(path.relative_to(folder)) for path, found in files.items() if found is None]
    named = ", ".join(others[:10]) + (f" and {len(others) - 10:,} more" if len(others) > 10 else "")
    if len(others) == len(files):
        raise PgsolverError(
            f"no tree found in {named}" if others else "no tree found: the folder is empty", str(folder)
        )
    if others:
        warn(f"{folder}: skipped, as holding no trees: {named}")
    return {path: found for path, found in files.items() if found}


def _folder_entries(folder: PathLike, format: str | None, encoding: str | None, watch: Watch) -> Iterator[Entry]:
    # The Penn Treebank's .prd files are brackets too, but without the tags of its .mrg files.
    kinds = {path: (found, ".prd" in path.suffixes) for path, found in tree_files(folder, encoding).items()}
    openings: dict[str, Path] | None = {} if len(set(kinds.values())) > 1 else None
    for path in kinds:
        entries = _file_entries(path, format, encoding, watch, in_folder=True)
        if openings is not None:
            first = list(islice(entries, _COMPARED))
            other = openings.setdefault(letters, path) if (letters := _letters(first)) else path
            if kinds[other] != kinds[path]:
                both = " and ".join(str(each.relative_to(folder)) for each in (other, path))
                advice = "they are counted twice, so name the files or the subfolder of one format"
                warn(f"{folder}: {both} seem to hold the same sentences in two formats; {advice}")
                openings = None
            yield from first
        yield from entries


def _letters(entries: list[Entry]) -> str:
    """What stays the same of some sentences, whatever their format and tokenisation."""
    words = (word for each in entries if isinstance(each, Sentence) for word, _ in tagged_words(each))
    return letters_of(words)


def prose_files(inputs: Iterable[PathLike], encoding: str | None, surely: bool) -> list[PathLike] | None:
    """The files of running text among files and folders; None if there are trees, unless it is `surely` text."""
    found: list[PathLike] = []
    for path in inputs:
        files: Sequence[PathLike] = files_under(path) if is_folder(path) else [path]
        if not surely and any(_is_treebank(each, encoding, alone=each is path) for each in files):
            return None
        found += [file for file in files if file is path or is_named_as_prose(file)]
    return found


def is_named_as_prose(path: PathLike) -> bool:
    """Whether its suffix is that of text, Markdown or LaTeX."""
    return bool(_PROSE_FILE.fullmatch(Path(path).name) or markup_named(Path(path).name))


def _is_treebank(path: PathLike, encoding: str | None, alone: bool) -> bool:
    if markup_named(os.fspath(path)):  # A document may quote trees.
        return False
    if not alone:
        return holds_trees(Path(path), encoding)
    return format_of(path, encoding) is not None or _TREE_FILE.fullmatch(os.fspath(path)) is not None


def format_of(path: PathLike, encoding: str | None) -> str | None:
    with closing(read_chunks(path, encoding)) as chunks:
        return _detected(chunks)[1]


def holds_trees(path: Path, encoding: str | None) -> bool:
    return _format_in_folder(path, encoding) is not None


def _format_in_folder(path: Path, encoding: str | None) -> str | None:
    """A damaged treebank must be reported and a README must not, so a wrong encoding does not decide this."""
    named_so, is_documentation = _TREE_FILE.fullmatch(path.name), _DOCUMENTATION.fullmatch(path.name)
    if _OTHER_FILE.fullmatch(path.name) or (is_documentation and not named_so):
        return None
    for attempt in (encoding, "latin-1"):
        try:
            with closing(read_chunks(path, attempt)) as chunks:
                head = next(chunks, "")
                head, found = (head, found) if (found := detect(head)) else _detected(chain([head], chunks))
        except NotText:
            return "damaged" if named_so else None
        except PgsolverError:
            continue
        # A corpus may have a README.mrg about its .mrg files, whereas a treebank of that name starts with a tree.
        if is_documentation and found != "conllu" and not head.lstrip().startswith("("):
            return None
        return found or ("brackets" if named_so and _BRACKET_LINE.search(head) else None)
    return "damaged"


def _detected(chunks: Iterator[str]) -> tuple[str, str | None]:
    """The start of a text, and its format."""
    parts, size, wanted = list[str](), 0, HEAD
    while True:
        while size < wanted and (chunk := next(chunks, "")):
            parts.append(chunk)
            size += len(chunk)
        found = detect(head := "".join(parts))
        if found or size < wanted or wanted >= MAX_CHARACTERS or not head.lstrip().startswith("<"):
            return head, found
        wanted *= 4
