"""One pass over a corpus for a report: the counts of it all, and a bounded choice of sentences worth showing."""

import warnings
from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice, tee, zip_longest
from typing import NamedTuple

from pgsolver.checking.thresholds import SAMPLE
from pgsolver.errors import PgsolverWarning
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.evaluation.alignment import check_words, in_step
from pgsolver.tasks.reporting.differences import against_gold
from pgsolver.tasks.reporting.subject import Subject
from pgsolver.tasks.suspects import Ranker, Suspect, best_of, prepare
from pgsolver.tasks.verdict_counts import VerdictCounts
from pgsolver.tasks.workers.dispatch import Jobs, remembered
from pgsolver.trees.sentence import Sentence, copied

SUSPECTS = 50
_UNCHECKED = 100


@dataclass(frozen=True, slots=True)
class Paired(Sentence):
    """A sentence that carries its gold counterpart to whichever process analyses it."""

    gold: Sentence | None = None


class _Batch(NamedTuple):
    """Sentences go by their numbers. `first_satisfying` is by property or, for exclusions, by category and child."""

    counts: VerdictCounts
    suspects: list[Suspect]
    violated_weight: dict[int, float]
    first_satisfying: dict[Hashable, int]
    unchecked: list[int]  # failed parses, and sentences with an undescribed phrase
    against_gold: Counter[str]


@dataclass(frozen=True)
class _Surveyor:
    """`plain` serves the ranker, which wants a lexicalised grammar without its heads."""

    checker: Checker
    plain: Checker | None
    ranker: Ranker

    def __call__(self, analyses: list[Analysis]) -> _Batch:
        ranked = self.plain.analyse([each.sentence for each in analyses]) if self.plain else analyses
        weights = {each.sentence.number: each.index.violated_weight for each in analyses if each.violates}
        suspects = self.ranker.rank(ranked)[0]
        unchecked = [
            each.sentence.number
            for each in analyses
            if each.sentence.tree is None or any(phrase.category is None for phrase in each.characterizations)
        ]
        examples = _first_satisfying(analyses)
        return _Batch(VerdictCounts.of(analyses), suspects, weights, examples, unchecked, self._gold(analyses))

    def _gold(self, analyses: list[Analysis]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for analysis in analyses:
            sentence = analysis.sentence
            if isinstance(sentence, Paired) and sentence.gold and sentence.gold.tree:
                found = against_gold(analysis, sentence.gold.tree, self.checker)
                violating = {phrase.node for phrase, _ in analysis.violations()}
                counts.update(
                    phrases=len(analysis.characterizations),
                    wrong=len(found.wrong),
                    violating=len(violating),
                    wrong_violating=len(violating & found.wrong),
                )
        return counts


def _first_satisfying(analyses: list[Analysis]) -> dict[Hashable, int]:
    distinct: dict[Characterization, int] = {}
    for analysis in analyses:
        for characterization in analysis.characterizations:
            distinct.setdefault(characterization, analysis.sentence.number)
    first: dict[Hashable, int] = {}
    for characterization, number in distinct.items():
        category, children = characterization.production.category, characterization.production.children
        present = [] if characterization.violated else [(category, child) for child in children]
        for key in (*(prop.key for prop in characterization.upheld), *present):
            first.setdefault(key, number)
    return first


@dataclass
class Survey:
    """It holds a few times `most` sentences, however long the corpus."""

    most: int
    reviewed: Sequence[int] = ()
    counts: VerdictCounts = field(default_factory=VerdictCounts)
    against_gold: Counter[str] = field(default_factory=Counter)
    suspects: list[Suspect] = field(default_factory=list)
    _held: dict[int, Paired] = field(default_factory=dict)
    _weights: dict[int, float] = field(default_factory=dict)  # of the heaviest violating sentences
    _examples: dict[int, None] = field(default_factory=dict)
    _unchecked: list[int] = field(default_factory=list)
    _opening: list[int] = field(default_factory=list)
    _exemplified: set[Hashable] = field(default_factory=set)

    def add(self, batch: _Batch, sentences: list[Paired]) -> None:
        self.counts.update(batch.counts)
        self.against_gold.update(batch.against_gold)
        self.suspects = best_of([*self.suspects, *batch.suspects], SUSPECTS)
        weights = sorted((self._weights | batch.violated_weight).items(), key=lambda item: -item[1])
        self._weights = dict(weights[: self.most])
        for key, number in batch.first_satisfying.items():
            if key not in self._exemplified and len(self._examples) < self.most:
                self._exemplified.add(key)
                self._examples[number] = None
        self._unchecked = [*self._unchecked, *batch.unchecked][:_UNCHECKED]
        self._opening += [sentence.number for sentence in sentences[: self.most - len(self._opening)]]
        held = self._held | {sentence.number: sentence for sentence in sentences}
        pools = self._first_violating(), self._weights, self._examples, self._unchecked, self._opening
        wanted = chain(self.reviewed, self._suspected(), *pools)
        self._held = {number: held[number] for number in wanted if number in held}

    def chosen(self) -> list[Paired]:
        """Findings and suspects first; then violations, examples and the unchecked in turn; then the corpus's start."""
        first = sorted(self.counts.instances.items(), key=lambda item: -self.counts.violated[item[0]])
        violating = dict.fromkeys([*(instance.sentence for _, instance in first), *self._weights])
        turns = zip_longest(violating, self._examples, self._unchecked)
        in_turn = (number for turn in turns for number in turn if number is not None)
        numbers = dict.fromkeys(chain(self.reviewed, self._suspected(), in_turn, self._opening))
        return list(islice((self._held[number] for number in numbers if number in self._held), self.most))

    def _suspected(self) -> list[int]:
        return [suspect.sentence for suspect in self.suspects]

    def _first_violating(self) -> Iterable[int]:
        return islice(dict.fromkeys(instance.sentence for instance in self.counts.instances.values()), self.most)


def survey(subject: Subject, gold: Trees | None, ignore_words: bool, most: int, jobs: Jobs) -> Survey:
    checker, sentences = subject.checker, _paired(subject.sentences, gold, ignore_words)
    sample = list(islice(sentences, SAMPLE))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PgsolverWarning)  # advice on grammars, which the report gives in its place
        # The ranker reads on only if it learns from the whole treebank, and what it has read is kept for the survey.
        sentences, ahead = tee(sentences)
        plain, ranker, _ = prepare(
            chain(sample, ahead), checker.grammar, top=SUSPECTS, model=subject.model, mapping=checker.mapping, jobs=jobs
        )
        del ahead, _
    pending: deque[Paired] = deque()
    found = Survey(most, [case.finding.sentence for case in subject.review.cases] if subject.review else ())
    for batch in checker.map(
        _Surveyor(checker, plain if checker.grammar.lexicalized else None, ranker),
        remembered(chain(sample, sentences), pending),
        jobs,
        warns=not subject.is_learned,  # A learned grammar names only the labels of its strong properties.
    ):
        found.add(batch, [pending.popleft() for _ in range(batch.counts.totals["sentences"])])
    # Where there are findings, they are the better list.
    return replace(found, suspects=[]) if subject.is_prose or subject.is_learned else found


def _paired(trees: Trees, gold: Trees | None, ignore_words: bool) -> Iterator[Paired]:
    """Numbers name the sentences of a report, so one that does not rise is replaced."""
    sentences = sentences_of(trees)
    rows = ((None, each) for each in sentences) if gold is None else in_step([sentences_of(gold), sentences])
    number = 0
    for right, sentence in rows:
        if right:
            check_words(right, sentence, ignore_words=ignore_words)
        number = max(sentence.number, number + 1)
        yield copied(sentence, Paired, number=number, gold=right)
