"""Applying the fixes of chosen findings."""

import os
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import unified_diff
from functools import cached_property
from pathlib import Path

from pgsolver.checking.findings import Finding, digest, fingerprint
from pgsolver.checking.findings_file import FindingsLike, as_findings
from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import HeldInput
from pgsolver.formats.output import PathLike, binary_output, check_writable
from pgsolver.formats.treebanks.conll_columns import COLUMNS
from pgsolver.formats.treebanks.folders import files_under, is_folder
from pgsolver.formats.treebanks.reading import holds_trees, prose_files
from pgsolver.formats.treebanks.source import Source, Splice, lines_of
from pgsolver.tasks.corpus import read
from pgsolver.tasks.fixing.splices import Refusal, in_brackets, in_cells, in_line, with_changes
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.results import Tabular
from pgsolver.trees.sentence import Sentence

_CHANGED = "its sentence has changed since it was checked"


@dataclass(frozen=True)
class Fixes(Tabular):
    """The findings that were `applied`, those `refused` with the reason, and the changes as a unified `diff`."""

    applied: tuple[Finding, ...]
    refused: tuple[tuple[Finding, str], ...]
    diff: str = field(repr=False)


class _File:
    """One file, and the changes to it so far."""

    def __init__(self, path: PathLike, within: str, encoding: str | None) -> None:
        self.path, self.within, self._encoding = path, within, encoding
        self._splices: list[Splice] = []
        self._trees: dict[int, tuple[Sentence, DependencyTree]] = {}

    @cached_property
    def source(self) -> Source:
        return Source(self.path, self._encoding)

    @cached_property
    def _sentences(self) -> dict[str, list[Sentence]]:
        found = defaultdict(list)
        if prose_files([self.path], self._encoding, surely=False) is None:
            for each in read(self.path, encoding=self._encoding):
                found[fingerprint(each)].append(each)
        return found

    @cached_property
    def _lines(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for number in range(1, len(self.source.lines) + 1):
            found[digest(self.source.line(number).text)].append(number)
        return found

    def place_of(self, finding: Finding) -> Sentence | int | None:
        """The sentence or the line that is still as it was, wherever other edits have moved it."""
        assert finding.fix is not None
        line = finding.line or 0
        if finding.fix.text is not None:
            if not finding.fingerprint:
                return line if 0 < line <= len(self.source.lines) else None
            return min(self._lines.get(finding.fingerprint, ()), key=lambda each: abs(each - line), default=None)
        if finding.fingerprint:
            alike = self._sentences.get(finding.fingerprint, [])
        else:
            every = (each for own in self._sentences.values() for each in own)
            alike = [each for each in every if finding.sent_id or each.number == finding.sentence]
        named = [each for each in alike if finding.sent_id in (None, each.identifier)]
        return min(named, key=lambda each: ((each.line or 0) > line, abs((each.line or 0) - line)), default=None)

    def apply(self, finding: Finding, place: Sentence | int) -> None:
        fix = finding.fix
        assert fix is not None
        if isinstance(place, int):
            new = in_line(self.source, place, fix.text or "")
        elif fix.tree is not None:
            new = in_brackets(self.source, place, fix.tree)
        elif place.dependencies is None or not fix.changes:
            raise Refusal("its fix does not fit this kind of file")
        elif self.source.layout.place("ID") != 0 or None in (
            self.source.layout.place(each.column) for each in fix.changes if each.column in COLUMNS
        ):
            raise Refusal("its columns cannot be fixed in place: convert the file to CoNLL-U")
        else:
            _, tree = self._trees.get(place.number, (place, place.dependencies))
            self._trees[place.number] = place, with_changes(tree, fix.changes)
            return
        if any(_overlap(one, other) for one in new for other in self._splices):
            raise Refusal("another fix changes the same place; check again after this run")
        self._splices += new

    @cached_property
    def result(self) -> str:
        cells = [each for sentence, tree in self._trees.values() for each in in_cells(self.source, sentence, tree)]
        return self.source.spliced([*self._splices, *cells])

    @property
    def is_changed(self) -> bool:
        return bool(self._splices or self._trees)

    def diff(self) -> Iterator[str]:
        name = self.source.file
        for line in unified_diff(self.source.lines, lines_of(self.result), name, name):
            yield line if line.endswith(("\n", "\r")) else f"{line}\n\\ No newline at end of file\n"


def _overlap(one: Splice, other: Splice) -> bool:
    return one.start == other.start or (one.start < other.end and other.start < one.end)


def fix(
    *inputs: PathLike,
    findings: FindingsLike,
    only: Iterable[str] = (),
    output: PathLike | None = None,
    in_place: bool = False,
    encoding: str | None = None,
    confirm: Callable[[Finding], bool] | None = None,
) -> Fixes:
    """Apply the fixes of `findings`, or of those with the identifiers in `only`, and for which `confirm` says yes.

    Nothing is written without `output` or `in_place`. For several files the `output` is a folder.
    """
    if output is not None and in_place:
        raise PgsolverError("write either to an output or in place, not both")
    chosen = _chosen(list(as_findings(findings)), [only] if isinstance(only, str) else list(only))
    files = [each for path in inputs for each in _files(path, encoding)]
    targets = _targets(files, output, in_place, single=len(inputs) == 1 and not is_folder(inputs[0]))
    applied, refused = [], []
    by_path = defaultdict(list)
    for file in files:
        by_path[os.path.realpath(file.path)].append(file)
    named = {name: [] if name is None else by_path[os.path.realpath(name)] for name in {each.file for each in chosen}}
    is_copy = not any(named.values())
    for finding in chosen:
        if own := files if is_copy else named[finding.file]:
            try:
                if _apply(finding, own, confirm):
                    applied.append(finding)
            except Refusal as refusal:
                refused.append((finding, refusal.cause))
    # Everything that can fail comes before the first file is replaced.
    contents = [(target, file.source.encoded(file.result)) for file, target in targets if file.is_changed or output]
    for target, content in contents:
        _write(target, content)
    return Fixes(
        tuple(applied), tuple(refused), "".join(line for file in files if file.is_changed for line in file.diff())
    )


def _chosen(findings: list[Finding], only: list[str]) -> list[Finding]:
    if unknown := set(only) - {each.id for each in findings}:
        raise PgsolverError(f"no finding has the identifier {', '.join(sorted(unknown))}")
    return [each for each in findings if (each.id in only if only else each.fix)]


def _files(path: PathLike, encoding: str | None) -> list[_File]:
    if not is_folder(path):
        return [_File(HeldInput() if path == "-" else path, Path(path).name, encoding)]
    found = prose_files([path], encoding, surely=False) or [
        each for each in files_under(path) if holds_trees(each, encoding)
    ]
    return [_File(each, os.path.relpath(each, path), encoding) for each in found]


def _targets(files: list[_File], output: PathLike | None, in_place: bool, single: bool) -> list[tuple[_File, PathLike]]:
    if output is None:
        if in_place and any(file.path == "-" for file in files):
            raise PgsolverError("standard input cannot be fixed in place: name an output")
        return [(file, file.path) for file in files if in_place]
    if single:
        check_writable(output)
        return [(files[0], output)]
    if Path(output).is_file() or output == "-" or len({file.within for file in files}) < len(files):
        raise PgsolverError("several files need a folder as output, and names that differ", os.fspath(output))
    return [(file, Path(output, file.within)) for file in files]


def _apply(finding: Finding, files: Sequence[_File], confirm: Callable[[Finding], bool] | None) -> bool:
    if finding.fix is None:
        raise Refusal("it has no fix")
    ranked = sorted(files, key=lambda file: Path(file.within).name != Path(finding.file or "").name)
    found = next(((file, place) for file in ranked if (place := file.place_of(finding))), None)
    if found is None:
        raise Refusal(_CHANGED)
    if confirm is not None and not confirm(finding):
        return False
    found[0].apply(finding, found[1])
    return True


def _write(target: PathLike, content: bytes) -> None:
    if target == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        return
    Path(target).parent.mkdir(parents=True, exist_ok=True)
    with binary_output(target) as stream:
        stream.write(content)
