"""All that a report tells of a corpus: its scores and suspects, and some sentences with their repairs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import PropertyKey
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.tasks.corpus import Trees
from pgsolver.tasks.explanation.repair import Repair, Repairs
from pgsolver.tasks.reporting.differences import AgainstGold, Unmatched, against_gold, changed
from pgsolver.tasks.reporting.review import Review
from pgsolver.tasks.reporting.subject import Subject
from pgsolver.tasks.reporting.survey import Paired, Survey, survey
from pgsolver.tasks.suspects import Suspect
from pgsolver.tasks.verdict_counts import Scores
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

MOST_SENTENCES = 3000
MOST_REPAIRS = 50
# Past either of these, a repair takes seconds and teaches little.
REPAIRABLE_VIOLATIONS, REPAIRABLE_WORDS = 10, 150
_EXAMPLES = 5
_REPAIR_BATCH = 4


class Repaired(NamedTuple):
    repair: Repair
    analysis: Analysis
    changed: Unmatched


class Entry(NamedTuple):
    """One sentence of a report. `repaired` is None if no repair was found, or none was `sought`."""

    analysis: Analysis
    gold: AgainstGold | None
    sought: bool
    repaired: Repaired | None


class Place(NamedTuple):
    """A phrase, by its sentence's number and its place in `Analysis.phrases`."""

    sentence: int
    phrase: int
    span: tuple[int, int]


@dataclass(frozen=True)
class Dossier:
    """`scores` and `against_gold` are of the whole corpus; `satisfying` and `violating` of the `entries` alone."""

    grammar: Grammar
    view: View
    scores: Scores
    suspects: list[Suspect]
    against_gold: Counter[str]
    entries: dict[int, Entry]
    satisfying: dict[PropertyKey, list[Place]]
    violating: dict[PropertyKey, list[Place]]
    review: Review | None
    is_prose: bool
    is_learned: bool


class Gathering:
    """`read` the corpus, then ask for the `dossier`."""

    def __init__(self, subject: Subject, most_sentences: int, most_repairs: int, jobs: Jobs) -> None:
        self._subject, self._checker = subject, subject.checker
        self._survey = Survey(most_sentences)
        self._most_repairs = 0 if subject.is_prose else most_repairs  # Prose is mended by its findings.
        self._jobs = jobs

    def read(self, gold: Trees | None = None, ignore_words: bool = False) -> None:
        self._survey = survey(self._subject, gold, ignore_words, self._survey.most, self._jobs)

    def dossier(self, progress: Progress = no_progress) -> Dossier:
        checker, found = self._checker, self._survey
        sentences = found.chosen()
        analyses = checker.analyse(sentences)
        repairs = dict(self._repairs([each for each in analyses if _repairable(each)][: self._most_repairs], progress))
        entries = {
            sentence.number: Entry(
                analysis, self._gold(sentence, analysis), sentence.number in repairs, repairs.get(sentence.number)
            )
            for sentence, analysis in sorted(zip(sentences, analyses, strict=True), key=lambda pair: pair[0].number)
        }
        return Dossier(
            checker.grammar,
            checker.view,
            found.counts.scores(checker.grammar),
            found.suspects,
            found.against_gold,
            entries,
            *_places(analyses),
            self._subject.review,
            self._subject.is_prose,
            self._subject.is_learned,
        )

    def _gold(self, sentence: Paired, analysis: Analysis) -> AgainstGold | None:
        gold = sentence.gold
        return against_gold(analysis, gold.tree, self._checker) if gold and gold.tree else None

    def _repairs(self, analyses: list[Analysis], progress: Progress) -> Iterator[tuple[int, Repaired | None]]:
        if not analyses:
            return
        sentences = [analysis.sentence for analysis in analyses]
        batches = map_batches(partial(_smallest, Repairs(self._checker)), sentences, self._jobs, _REPAIR_BATCH)
        results = (repairs for batch in batches for repairs in batch)
        for done, (repairs, before) in enumerate(zip(results, analyses, strict=True), 1):
            progress("repairs", done, len(analyses))
            yield before.sentence.number, self._repaired(before, repairs[0]) if repairs else None

    def _repaired(self, before: Analysis, repair: Repair) -> Repaired:
        [after] = self._checker.analyse([Sentence(repair.tree, dependencies=before.sentence.dependencies)])
        return Repaired(repair, after, changed(before, after, repair.edits))


def _repairable(analysis: Analysis) -> bool:
    return 0 < analysis.index.violated <= REPAIRABLE_VIOLATIONS and len(analysis.normalised.words) <= REPAIRABLE_WORDS


def _smallest(repairs: Repairs, sentences: list[Sentence]) -> list[tuple[Repair, ...]]:
    return [repairs.of(sentence, 1) for sentence in sentences]


def _places(analyses: list[Analysis]) -> tuple[dict[PropertyKey, list[Place]], dict[PropertyKey, list[Place]]]:
    """For each property, a few short sentences that satisfy it, each in its own way; and all that violate it."""
    shortest: dict[Characterization, Place] = {}
    violating = defaultdict(list)
    for analysis in sorted(analyses, key=lambda each: (len(each.normalised.words), each.sentence.number)):
        for index, phrase in enumerate(analysis.phrases):
            place = Place(analysis.sentence.number, index, phrase.span)
            shortest.setdefault(phrase.characterization, place)
            for prop in phrase.violated:
                violating[prop.key].append(place)
    satisfying: dict[PropertyKey, list[Place]] = defaultdict(list)
    for characterization, place in sorted(shortest.items(), key=lambda item: bool(item[0].violated)):
        for prop in characterization.satisfied:
            if len(places := satisfying[prop.key]) < _EXAMPLES:
                places.append(place)
    return dict(satisfying), dict(violating)
