"""Which findings are given: each under an identifier of its own, and none that a baseline holds."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from pgsolver.checking.findings import Finding, Findings
from pgsolver.checking.fingerprints import digest
from pgsolver.checking.origins import STANDARD_INPUT, file_meant
from pgsolver.formats.output import PathLike

_MORE_TWINS = 50  # A baseline may have been made from so many more copies of a sentence than are checked now.


@dataclass(frozen=True)
class Baseline:
    """Findings that are not to be given again. Their files are sought from these `folders` too."""

    known: Findings
    folders: Sequence[PathLike] = ()

    def selected(self, found: Iterable[Finding], sentences: int, top: int | None, least: float) -> Findings:
        """The `top` findings that it lacks, or else those with the `least` confidence or more."""
        twins, unique = defaultdict[str, list[Finding]](list), []
        for finding in sorted(found, key=lambda own: (own.sentence, own.word)):
            numbered = replace(finding, id=_numbered(finding.id, len(twins[finding.id])))
            twins[finding.id].append(numbered)
            unique.append(numbered)
        silenced = set(self._silenced(twins)) if self.known.findings else set()
        fresh = sorted((finding for finding in unique if finding.id not in silenced), key=lambda own: -own.confidence)
        shown = fresh[:top] if top else [finding for finding in fresh if finding.confidence >= least]
        return Findings(tuple(shown), sentences, len(unique) - len(fresh), len(fresh) - len(shown))

    def _silenced(self, twins: dict[str, list[Finding]]) -> Iterator[str]:
        """Each entry silences one twin: the likest in its own file. Without a file, it goes by its identifier."""
        real, entries = cache(os.path.realpath), defaultdict(list)
        files = {real(own.file) for alike in twins.values() for own in alike if own.file}
        meant = cache(lambda name: self._file_of(name, files))

        def is_for(entry: Finding, finding: Finding) -> bool:
            if finding.file is None or finding.file == STANDARD_INPUT or meant(entry.file) is None:
                return entry.id == finding.id
            if finding.sent_id and meant(entry.file) not in files:  # A sentence that has a name may move between files.
                return entry.sent_id == finding.sent_id
            return meant(entry.file) == str(real(finding.file))

        for entry in self.known:
            entries[entry.id].append(entry)
        for first, alike in twins.items():
            stored = [
                own for rank in range(len(alike) + _MORE_TWINS) for own in entries.get(_numbered(first, rank), ())
            ]
            pairs = [
                (_unlikeness(entry, finding), number, finding.id)
                for (number, entry), finding in product(enumerate(stored), alike)
                if is_for(entry, finding)
            ]
            used, taken = set(), set()
            for _, number, identifier in sorted(pairs):
                if number not in used and identifier not in taken:
                    used.add(number)
                    taken.add(identifier)
            yield from taken

    def _file_of(self, name: str | None, files: Collection[str]) -> str | None:
        """None for a file that has gone or been renamed."""
        if name is None or name == STANDARD_INPUT:
            return None
        return file_meant(name, files, self.folders)


def _numbered(identifier: str, rank: int) -> str:
    """A sentence that occurs again gets other identifiers, so that each of its findings can be chosen alone."""
    return digest(identifier, rank) if rank else identifier


def _unlikeness(entry: Finding, finding: Finding) -> tuple[bool, bool, bool, int]:
    is_elsewhere = entry.line is not None and entry.fingerprint != finding.fingerprint
    distance = abs(entry.line - (finding.line or 0)) if entry.line else 0
    return entry.sent_id != finding.sent_id, is_elsewhere, not entry.line and entry.id != finding.id, distance
