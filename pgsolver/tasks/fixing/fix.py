"""Applying the fixes of chosen findings."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pgsolver.checking.findings import Finding
from pgsolver.checking.findings_file import FindingsLike, as_findings
from pgsolver.checking.origins import STANDARD_INPUT, file_meant, folder_of
from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import HeldInput
from pgsolver.formats.output import PathLike, check_writable, make_folder_for, packed_output
from pgsolver.formats.treebanks.folders import files_under, is_folder
from pgsolver.formats.treebanks.reading import holds_trees, is_named_as_prose
from pgsolver.tasks.fixing.files import File
from pgsolver.tasks.fixing.patch import patch_of, warn_if_inapplicable
from pgsolver.tasks.fixing.splices import Refusal
from pgsolver.trees.results import Tabular


@dataclass(frozen=True)
class Fixes(Tabular):
    """The findings that were `applied`, those `refused` with the reason, and the changes as a unified `diff`.

    `patch` is that diff in the files' own encodings.
    """

    applied: tuple[Finding, ...]
    refused: tuple[tuple[Finding, str], ...]
    diff: str = field(repr=False)
    patch: bytes = field(default=b"", repr=False)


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

    A fix is applied only to the file that it was found in. Nothing is written without `output` or `in_place`. For
    several files the `output` is a folder.
    """
    if output is not None and in_place:
        raise PgsolverError("write either to an output or in place, not both")
    wanted, known = [only] if isinstance(only, str) else list(only), list(as_findings(findings))
    chosen, files = _chosen(known, wanted), _files(inputs, encoding)
    targets = _targets(list(files.values()), output, in_place, single=len(inputs) == 1 and not is_folder(inputs[0]))
    owners = _owners({finding.file for finding in known}, files, [*folder_of(findings), *filter(is_folder, inputs)])
    # If nothing fits but a file's name does, the user has surely meant these findings, and must hear of it.
    namesakes = set() if owners else {Path(file.within).name for file in files.values()}
    applied, refused, elsewhere = [], [], []
    for finding in chosen:
        try:
            if finding.file not in owners and not wanted and Path(finding.file or "").name not in namesakes:
                elsewhere.append(finding.file)
            elif _apply(finding, owners.get(finding.file), confirm):
                applied.append(finding)
        except Refusal as refusal:
            refused.append((finding, refusal.cause))
    if elsewhere and not owners:
        warn(f"no finding is for these files; they are for others, such as {elsewhere[0]}")
    changed = [file for file in files.values() if file.is_changed]
    patches = [patch_of(file.source, file.result) for file in changed]
    if not targets:  # Nobody applies the diff of what has been written.
        for file in changed:
            warn_if_inapplicable(file.source)
    _write([(file, target) for file, target in targets if file.is_changed or output], in_place)
    diff, patch = "".join(text for text, _ in patches), b"".join(content for _, content in patches)
    return Fixes(tuple(applied), tuple(refused), diff, patch)


def _chosen(findings: list[Finding], only: list[str]) -> list[Finding]:
    if unknown := set(only) - {finding.id for finding in findings}:
        raise PgsolverError(f"no finding has the identifier {', '.join(sorted(unknown))}")
    return [finding for finding in findings if (finding.id in only if only else finding.fix)]


def _files(inputs: Sequence[PathLike], encoding: str | None) -> dict[str, File]:
    """By their real paths, so that a file which is named twice is fixed once."""
    files: dict[str, File] = {}
    for path in inputs:
        if path == "-":
            files[STANDARD_INPUT] = File(HeldInput(), "-", encoding)
        elif not is_folder(path):
            files.setdefault(os.path.realpath(path), File(path, Path(path).name, encoding))
        else:
            for file in files_under(path):
                if is_named_as_prose(file) or _may_hold_trees(file, encoding):
                    files.setdefault(os.path.realpath(file), File(file, os.path.relpath(file, path), encoding))
    return files


def _may_hold_trees(path: Path, encoding: str | None) -> bool:
    """A file that cannot be read matters only if a finding is for it."""
    try:
        return holds_trees(path, encoding)
    except PgsolverError:
        return True


def _owners(names: set[str | None], files: dict[str, File], folders: Sequence[PathLike]) -> dict[str | None, File]:
    """The file that each stored name stands for. Standard input has no name, and stands for the only other."""
    if len(names) == len(files) == 1 and not {None, STANDARD_INPUT}.isdisjoint([*names, *files]):
        return dict(zip(names, files.values(), strict=True))
    meant = {name: name if name == STANDARD_INPUT else name and file_meant(name, files, folders) for name in names}
    return {name: files[path] for name, path in meant.items() if path and path in files}


def _targets(files: list[File], output: PathLike | None, in_place: bool, single: bool) -> list[tuple[File, PathLike]]:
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


def _apply(finding: Finding, file: File | None, confirm: Callable[[Finding], bool] | None) -> bool:
    if finding.fix is None:
        raise Refusal("it has no fix")
    if file is None:
        raise Refusal("it was found in another file than these; check these, or give a copy on standard input")
    place = file.place_of(finding, finding.fix)
    if confirm is not None and not confirm(finding):
        return False
    file.apply(finding, finding.fix, place)
    return True


def _write(targets: Sequence[tuple[File, PathLike]], in_place: bool) -> None:
    """Everything that can be seen to fail comes before the first file is replaced.

    A copy is compressed if its name says so, and a file that is fixed in place if it was.
    """
    contents, written = [file.content for file, _ in targets], list[str]()
    try:
        for _, target in targets:
            make_folder_for(target)
            check_writable(target)
        for (file, target), content in zip(targets, contents, strict=True):
            with packed_output(target, file.source.is_packed if in_place else None) as stream:
                stream.write(content)
            written.append(os.fspath(target))
    except PgsolverError as error:
        done = f"only these were written: {', '.join(written)}" if written else "no file was written"
        raise PgsolverError(f"{error.cause}; {done}", error.file) from None
