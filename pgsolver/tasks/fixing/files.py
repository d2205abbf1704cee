"""One file that is being fixed: where each finding is in it today, and the changes so far."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from pgsolver.checking.findings import Finding, Fix
from pgsolver.checking.fingerprints import Fingerprint, LineIndex, tree_digest
from pgsolver.errors import warn
from pgsolver.formats.decoding import read_bytes
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.conll_columns import COLUMNS
from pgsolver.formats.treebanks.reading import prose_files
from pgsolver.formats.treebanks.source import Source, Splice
from pgsolver.tasks.corpus import read
from pgsolver.tasks.fixing.splices import Refusal, in_brackets, in_cells, in_line, in_text, with_changes
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.enhanced import relations_in, with_enhanced_arcs
from pgsolver.trees.guidelines import added_breaches
from pgsolver.trees.sentence import Sentence, words_of

_CHANGED = "its sentence has changed since it was checked"


class File:
    """`within` is its path below the folder that was named, or else its name."""

    def __init__(self, path: PathLike, within: str, encoding: str | None) -> None:
        self.path, self.within, self._encoding = path, within, encoding
        self._splices: list[Splice] = []
        self._trees: dict[int, tuple[Sentence, DependencyTree]] = {}

    @cached_property
    def source(self) -> Source:
        return Source(self.path, self._encoding)

    @cached_property
    def _sentences(self) -> list[Sentence]:
        is_prose = prose_files([self.path], self._encoding, surely=False) is not None
        return [] if is_prose else list(read(self.path, encoding=self._encoding))

    @cached_property
    def _by_digest(self) -> dict[str, list[Sentence]]:
        found = defaultdict(list)
        for sentence in self._sentences:
            found[tree_digest(sentence)].append(sentence)
        return found

    @cached_property
    def _lines(self) -> list[str]:
        return [self.source.line(number).text for number in range(1, len(self.source.lines) + 1)]

    @cached_property
    def _index(self) -> LineIndex:
        return LineIndex(self._lines)

    def place_of(self, finding: Finding, fix: Fix) -> Sentence | int:
        """The sentence or the line that is still as it was, wherever other edits have moved it."""
        place = self._line_of(finding, fix) if fix.text is not None or fix.edits else self._sentence_of(finding)
        if place is None:
            raise Refusal(_CHANGED)
        return place

    def _line_of(self, finding: Finding, fix: Fix) -> int | None:
        if not finding.fingerprint:
            return finding.line if 0 < (finding.line or 0) <= len(self._lines) else None
        fingerprint = Fingerprint.read(finding.fingerprint)
        line = fingerprint.found_among(self._index.alike(fingerprint), finding.line)
        # Older findings do not count twins. If the corrected line is there, this one is a twin and has not moved.
        return None if line != finding.line and fingerprint.twins == 1 and fix.text in self._lines else line

    def _sentence_of(self, finding: Finding) -> Sentence | None:
        if not finding.fingerprint:
            key, wanted = ("identifier", finding.sent_id) if finding.sent_id else ("number", finding.sentence)
            return next((own for own in self._sentences if getattr(own, key) == wanted), None)
        fingerprint = Fingerprint.read(finding.fingerprint)
        alike = {
            own.number: own
            for own in self._by_digest.get(fingerprint.own, ())
            if finding.sent_id in (None, own.identifier)
        }
        unmoved = next((own.number for own in alike.values() if self._is_on_line(own, finding)), None)
        found = alike.get(fingerprint.found_among(list(alike), unmoved) or 0)
        if found and found.number != unmoved and fingerprint.twins == 1 and not finding.sent_id:
            # Older findings do not count twins. Another tree of the same words may be this one, once it was fixed.
            words = words_of(found)
            return None if sum(words_of(own) == words for own in self._sentences) > 1 else found
        return found

    def _is_on_line(self, sentence: Sentence, finding: Finding) -> bool:
        is_word = 0 < finding.word <= len(words_of(sentence))
        return finding.line in (sentence.line, is_word and self.source.line_of(sentence, finding.word - 1))

    def apply(self, finding: Finding, fix: Fix, place: Sentence | int) -> None:
        """Note the change, unless it cannot be made safely."""
        if isinstance(place, int):
            shift = place - (finding.line or 0)
            new = in_text(self.source, fix.edits, shift) if fix.text is None else in_line(self.source, place, fix.text)
        elif fix.tree is not None:
            new = in_brackets(self.source, place, fix.tree)
        else:
            self._trees[place.number] = place, self._with_cells(place, fix)
            return
        if any(_overlap(one, other) for one in new for other in self._splices):
            raise Refusal("another fix changes the same place; check again after this run")
        self._splices += new

    def _with_cells(self, sentence: Sentence, fix: Fix) -> DependencyTree:
        layout, original = self.source.layout, sentence.dependencies
        if original is None or not fix.changes:
            raise Refusal("its fix does not fit this kind of file")
        if layout.place("ID") != 0 or None in (
            layout.place(own.column) for own in fix.changes if own.column in COLUMNS
        ):
            raise Refusal("its columns cannot be fixed in place: convert the file to CoNLL-U")
        _, tree = self._trees.get(sentence.number, (sentence, original))
        changed = with_changes(tree, fix.changes)
        breaches = added_breaches(original, changed) - added_breaches(original, tree)
        if breaches and tree is not original:
            raise Refusal(f"together with another fix it would give {min(breaches).text}; check again after this run")
        for breach in sorted(breaches):
            self._warn(sentence, breach.word, f"the fix gives {breach.text}, against the guidelines of UD")
        for word, (old, new) in enumerate(zip(tree.tokens, changed.tokens, strict=True), 1):
            if old.upos != new.upos and old.xpos == new.xpos != "_" and (new.upos, new.xpos) not in self._tags:
                self._warn(sentence, word, f"word {word} keeps the XPOS {new.xpos}, which no {new.upos} here has")
        return changed

    def _dependencies(self) -> list[DependencyTree]:
        return [sentence.dependencies for sentence in self._sentences if sentence.dependencies]

    @cached_property
    def _tags(self) -> set[tuple[str, str]]:
        return {(token.upos, token.xpos) for tree in self._dependencies() for token in tree.tokens}

    def _warn(self, sentence: Sentence, word: int, message: str) -> None:
        warn(f"{self.source.file}:{self.source.line_of(sentence, word - 1)}: {message}; check it by hand")

    @cached_property
    def result(self) -> str:
        """The whole text after the changes, with DEPS in step or a warning that it is not."""
        splices, known = list(self._splices), relations_in(self._dependencies()) if self._trees else set()
        for sentence, tree in self._trees.values():
            assert sentence.dependencies is not None
            tokens, doubtful = with_enhanced_arcs(sentence.dependencies, tree, known)
            splices += in_cells(self.source, sentence, replace(tree, tokens=tokens))
            for word in doubtful:
                self._warn(sentence, word, f"DEPS could not be kept wholly in step with word {word}")
        return self.source.spliced(splices)

    @property
    def content(self) -> bytes:
        """The result in the file's own encoding. A file without a change need not even be text."""
        return self.source.encoded(self.result) if self.is_changed else read_bytes(self.path)

    @property
    def is_changed(self) -> bool:
        return bool(self._splices or self._trees)


def _overlap(one: Splice, other: Splice) -> bool:
    return one.start == other.start or (one.start < other.end and other.start < one.end)
