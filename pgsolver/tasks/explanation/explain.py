"""Why a sentence violates a property, and what would mend it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.text.tagged import read_tagged
from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.attested import is_fragment, rare_productions
from pgsolver.grammar.properties import Property
from pgsolver.grammar.reasons import finding
from pgsolver.grammar.selection import category_named
from pgsolver.solver.structure import find_structure
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, numbered, sentences_of
from pgsolver.tasks.default_grammar import grammar_for
from pgsolver.tasks.explanation.repair import Repair, Repairs
from pgsolver.tasks.ignored_patterns import warn_of_patterns
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.property_names import properties_named
from pgsolver.tasks.workers.dispatch import Jobs, remembered
from pgsolver.trees.candidates import Candidate, tree_of
from pgsolver.trees.results import Result, Tabular
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

if TYPE_CHECKING:
    from pgsolver.plausibility.learned.preference import Preference

_BATCH = 20  # a repair takes as long as scoring a thousand sentences
_LONGEST_TAGGED = 200


@dataclass(frozen=True)
class Answer(Result):
    """The verdict on one property in one phrase, and the `reason` for it in words.

    `phrase` is None when the sentence has no phrase of the property's category. An error in a typed sentence has a
    `confidence`, and `corrections` of the whole sentence, best first.
    """

    phrase: Phrase | None
    property: Property
    verdict: Literal["violated", "satisfied", "not pertinent"]
    reason: str
    confidence: float | None = None
    corrections: tuple[str, ...] = ()


@dataclass(frozen=True)
class SearchOutcome:
    """How a tree was found for tagged words. `proved` means that no tree violates less.

    `conflict` has properties that no tree over the words satisfies together; none is spare if `conflict_is_minimal`.
    `fragment` says that the tree is no whole sentence, although the grammar has sentences. `rare` has those of its
    productions that the treebank all but lacks.
    """

    proved: bool
    conflict: tuple[Property, ...]
    conflict_is_minimal: bool
    fragment: bool = False
    rare: tuple[str, ...] = ()


@dataclass(frozen=True)
class Explanation(Tabular):
    """`answers` are the violations or, if a property was asked about, every verdict on it.

    `repairs` come best first. They are None if none was looked for, and empty if none was found.
    `preference` says what a model's learned weights had to do with a tree that it parsed.
    A typed sentence has its `text` and its `grammaticality`, from 0 to 1; `phrases` may be its phrase structure.
    """

    analysis: Analysis
    answers: tuple[Answer, ...]
    repairs: tuple[Repair, ...] | None
    search: SearchOutcome | None = None
    preference: Preference | None = None
    text: str | None = None
    grammaticality: float | None = None
    phrases: Tree | None = None

    @property
    def violations(self) -> tuple[Answer, ...]:
        return tuple(answer for answer in self.answers if answer.verdict == "violated")


class Explainer:
    """Answers under one grammar. Its repairs also heed what the `model` knows of words."""

    def __init__(
        self, checker: Checker, asked: str | None = None, repairs: int = 3, model: Model | None = None
    ) -> None:
        self.checker = checker
        self._asked = properties_named(checker.grammar, asked) if asked else None
        self._repairs = Repairs(checker, model)
        self._most_repairs = repairs

    def trees(self, trees: Trees, number: int | str | None = None, jobs: Jobs = 1) -> Iterator[Explanation]:
        sentences = sentences_of(trees) if number is None else [numbered(sentences_of(trees), number)]
        if jobs == 1:
            for analyses in self.checker.map(list, sentences, jobs, _BATCH):
                yield from map(self.explain, analyses)
            return
        # Only the repairs come back from the workers: an analysis costs more to send than to make again.
        sent: deque[Sentence] = deque()
        for repairs in self.checker.map(self._repair_batch, remembered(sentences, sent), jobs, _BATCH):
            for analysis, found in zip(self.checker.analyse([sent.popleft() for _ in repairs]), repairs, strict=True):
                yield Explanation(analysis, self._all_answers(analysis), found)

    def tagged(self, text: str, roots: Iterable[str] = ()) -> Explanation:
        checker, grammar = self.checker, self.checker.grammar
        words = read_tagged(text)
        if checker.view.kind.words_are_phrases:
            raise PgsolverError("tagged words need a phrase-structure grammar; give this one dependency trees")
        if not 0 < len(words) <= _LONGEST_TAGGED:
            raise PgsolverError(f"give 1 to {_LONGEST_TAGGED} tagged words, not {len(words):,}")
        given = [{seen: tag for tag in tags[::-1] for seen in checker.readings(tag)[::-1]} for _, tags in words]
        if unknown := {tag: None for each in given for seen, tag in each.items() if seen not in grammar.labels}:
            warn(f"the grammar does not know these tags: {' '.join(unknown)}")
        warn_of_patterns(grammar.properties(), "the search for a tree, only to the tree that it finds")
        names = [category_named(grammar, name).name for name in roots] or grammar.start
        found = find_structure(checker.characterizer, [list(each)[::-1] for each in given], names)
        spans = [each if each.level else each._replace(label=given[each.start][each.label]) for each in found.tree]
        [analysis] = checker.analyse([Sentence(tree_of([word for word, _ in words], spans))])
        has_sentences = any(not is_fragment([Candidate(name, 0, 1, 1)]) for name in names or grammar.categories)
        fragment = has_sentences and is_fragment(found.tree)
        rare = tuple(rare_productions(grammar.plain_categories, found.tree))
        search = SearchOutcome(found.proved, found.conflict, found.conflict_is_minimal, fragment, rare)
        return replace(self.explain(analysis), search=search)

    def explain(self, analysis: Analysis) -> Explanation:
        answers = self._all_answers(analysis)
        wanted = self._most_repairs and any(answer.verdict == "violated" for answer in answers)
        return Explanation(
            analysis, answers, self._repairs.of(analysis.sentence, self._most_repairs) if wanted else None
        )

    def _repair_batch(self, analyses: list[Analysis]) -> list[tuple[Repair, ...] | None]:
        return [self.explain(analysis).repairs for analysis in analyses]

    def _all_answers(self, analysis: Analysis) -> tuple[Answer, ...]:
        if self._asked is None:
            return tuple(_answer(analysis, phrase, prop) for phrase, prop in analysis.violations())
        return tuple(self._answers(analysis, self._asked))

    def _answers(self, analysis: Analysis, asked: list[Property]) -> Iterator[Answer]:
        """Of a whole type, only what is pertinent: the rest would run to thousands."""
        single = len({replace(prop, category="").key for prop in asked}) == 1
        phrases = analysis.phrases
        pairs = [(phrase, prop) for phrase in phrases for prop in asked if prop.category == phrase.category]
        for phrase, prop in pairs:
            if (answer := _answer(analysis, phrase, prop)).verdict != "not pertinent" or single:
                yield answer
        if single and not pairs and analysis.sentence.tree:
            categories = " or ".join(dict.fromkeys(prop.category for prop in asked[:5]))
            yield Answer(None, asked[0], "not pertinent", f"the sentence has no {categories}")


def _answer(analysis: Analysis, phrase: Phrase, prop: Property) -> Answer:
    return Answer(phrase, prop, *finding(analysis, phrase, prop))


def with_preference(explanation: Explanation, model: Model) -> Explanation:
    from pgsolver.plausibility.learned.preference import preference  # This loads numba.

    tree, weights = explanation.phrases or explanation.analysis.sentence.tree, model.weights
    return replace(explanation, preference=preference(model.chart, weights, tree) if tree and weights else None)


def why(
    trees: Trees,
    grammar: GrammarLike | None = None,
    *,
    model: ModelLike | None = None,
    mapping: MappingLike = None,
    sentence: int | str | None = None,
    property: str | None = None,
    repairs: int = 3,
    jobs: Jobs = 1,
) -> Iterator[Explanation]:
    """Explain each sentence, or `sentence`, by number or name. `property` asks about one, such as "NP: DT < NN".

    Without a `grammar`, it takes the `model`'s, or else the shipped core grammar that fits the trees. No repair gives
    a word a tag that the grammar or the model has never seen it with.
    """
    loaded = _loaded(model)
    chosen, sentences = grammar_for(trees, grammar or (loaded.grammar if loaded else None), mapping)
    return Explainer(Checker(chosen, mapping), property, repairs, loaded).trees(sentences, sentence, jobs)


def why_tagged(
    text: str,
    grammar: GrammarLike,
    *,
    model: ModelLike | None = None,
    mapping: MappingLike = None,
    roots: Iterable[str] = (),
    property: str | None = None,
    repairs: int = 3,
) -> Explanation:
    """Find the least violating tree over ``the/DT dog/NN barks/VBZ|NNS`` from the grammar alone, and explain it."""
    return Explainer(Checker(grammar, mapping), property, repairs, _loaded(model)).tagged(
        text, [roots] if isinstance(roots, str) else roots
    )


def _loaded(model: ModelLike | None) -> Model | None:
    return None if model is None else as_model(model)
