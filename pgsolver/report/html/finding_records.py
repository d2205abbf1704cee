"""What the report's script reads of the findings."""

import os
from dataclasses import replace
from pathlib import Path, PurePath

from pgsolver.checking.findings import VERSION, Finding
from pgsolver.formats.records import Record
from pgsolver.grammar.analysis import Analysis
from pgsolver.report.drawing.change import Side
from pgsolver.report.drawing.figure import Mark, mark_of
from pgsolver.report.findings import address, finding_record
from pgsolver.report.html.records import shown_address
from pgsolver.report.html.sentence_text import text_record
from pgsolver.report.text import direction, printable
from pgsolver.tasks.reporting.dossier import Dossier
from pgsolver.tasks.reporting.review import Case, Review

_KEPT_OF_BASELINE = ("id", "file", "line", "sent_id", "message", "fingerprint")


class FindingRecords:
    def __init__(self, review: Review, dossier: Dossier) -> None:
        self._review = review
        self._held = {each.analysis.sentence.address: number for number, each in dossier.entries.items()}
        folders = [Path(file).resolve().parent for file in {each.file for each in review.findings} if file]
        self._root = Path(os.path.commonpath(folders)).parent if folders else Path.cwd()

    def index(self) -> Record:
        """A `record` is saved as it stands, so it is what `check --json` writes."""
        findings = self._review.findings
        return {
            "version": VERSION,
            "silenced": findings.silenced,
            "hidden": findings.hidden,
            "baseline": [
                {name: getattr(entry, name) for name in _KEPT_OF_BASELINE}
                for entry in map(self._without_folders, self._review.baseline)
            ],
            "findings": [
                {
                    "record": finding_record(each),
                    "address": printable(address(each)),
                    "message": printable(each.message),
                }
                for each in map(self._without_folders, findings)
            ],
        }

    def case(self, case: Case) -> Record:
        finding, before = case.finding, case.before
        marks = _marks(before, finding)
        # A fix is in the file's own labels, which may be finer than the grammar's.
        for analysis in (before, *case.after):
            for node in (*analysis.normalised.words, *analysis.normalised.phrases):
                node.label = node.source.label
        fixes = []
        for after in case.after:
            sides = Side(before, after, marks, finding.word - 1), Side(after, before, [], finding.word - 1)
            if before.words == after.words:
                # Both show the same words, so that they can be compared.
                shown = {place for side in sides for root in side.roots() for place in (root.start, root.end - 1)}
                for side in sides:
                    side.places |= shown
            drawings = {"before": sides[0].svg(), "after": sides[1].svg()}
            fixes.append(drawings | text_record(after.sentence, after.words))
        return {
            **text_record(before.sentence, before.words),
            "tree": None if fixes else Side(before, before, marks, finding.word - 1).svg(),
            "fixes": fixes,
            "like": [
                {
                    "name": printable(each.sent_id) if each.sent_id else shown_address(each.address),
                    "text": printable(each.text),
                    "rtl": direction(each.text) == "rtl",
                    "sentence": self._held.get(each.address),
                }
                for each in finding.like_cases
            ],
        }

    def _without_folders(self, finding: Finding) -> Finding:
        """A report is passed around, so of an absolute path it keeps only the end, by which `fix` knows the file."""
        file = finding.file
        if file and PurePath(file).is_absolute():
            path = Path(file).resolve()
            file = str(path.relative_to(self._root) if path.is_relative_to(self._root) else Path(*path.parts[-2:]))
        like = tuple(each._replace(address=shown_address(each.address)) for each in finding.like_cases)
        return replace(finding, file=file, like_cases=like)


def _marks(analysis: Analysis, finding: Finding) -> list[Mark]:
    """Only the violation that the finding names."""
    phrases = [each for each in analysis.phrases if each.span == finding.span and finding.property in each.violated]
    return [mark_of(each, finding.property, 0) for each in phrases if finding.property]
