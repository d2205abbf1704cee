"""Signals: independent sources of doubt about the phrases of a sentence."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from pgsolver.grammar.graded.heads import Event, HeadCounts, Table, events, tabulate
from pgsolver.grammar.graded.observations import HeadedSentence, observe_production
from pgsolver.grammar.graded.surprise import Estimator, Surprise, lexical_surprises, production_surprises
from pgsolver.grammar.grammar import Grammar
from pgsolver.tasks.analysis import Analysis
from pgsolver.tasks.checking import Checker
from pgsolver.tasks.suspicion.reasons import (
    Reason,
    production_reason,
    surprise_reason,
    undescribed_reason,
    violation_reason,
)
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import Node, View

Rule = tuple[str, tuple[str, ...]]  # a category and its children

_OWN_SHARE = 0.25  # of a sample's words that must be in counted trees for it to be the grammar's own treebank
_UNIQUE_PRODUCTIONS = 5  # fewer than this could be in any corpus


class Alternative(NamedTuple):
    """What a parser would have over the words ``[span[0], span[1])``, which hold those of a suspect."""

    span: tuple[int, int]
    tree: Tree


class Clue(NamedTuple):
    """One figure about a phrase, which the weight of its `name` turns into log-odds of the phrase being wrong.

    Few phrases are ever shown, so the `reason` is worded on demand. A clue without one only adjusts the score.
    """

    phrase: Node
    name: str
    value: float
    reason: Callable[[], Reason] | None = None
    alternative: Callable[[], Alternative] | None = None


Signal = Callable[[Analysis], Iterable[Clue]]


def violation_clues(analysis: Analysis) -> Iterator[Clue]:
    """The grammar's own verdicts."""
    for phrase, verdicts in zip(analysis.normalised.phrases, analysis.characterizations, strict=True):
        if verdicts.category is None:
            yield Clue(phrase, "undescribed", 1.0, partial(undescribed_reason, verdicts.production.category))
        elif verdicts.violated:
            heaviest = max(verdicts.violated, key=lambda prop: prop.weight)
            weight = sum(prop.weight for prop in verdicts.violated)
            yield Clue(
                phrase,
                "violation",
                math.log1p(weight),
                partial(violation_reason, heaviest, verdicts.production.children),
            )


def size_clues(analysis: Analysis) -> Iterator[Clue]:
    """Long phrases are wrong more often; and one with many children gathers surprise by their mere number."""
    for phrase in analysis.normalised.phrases:
        yield Clue(phrase, "words", math.log(max(phrase.end - phrase.start, 1)))
        yield Clue(phrase, "children", math.log(len(phrase.children)))


@dataclass(frozen=True)
class HeadSignal:
    """Surprise under a lexicalised grammar's counts, less those of each sentence that `leaves_out` picks."""

    counts: HeadCounts
    view: View
    leave_out: Literal["none", "counted", "all"]

    def leaves_out(self, analysis: Analysis) -> bool:
        return self.counts.has_counted(analysis.normalised) if self.leave_out == "counted" else self.leave_out == "all"

    def __call__(self, analysis: Analysis) -> Iterator[Clue]:
        sentence = HeadedSentence(analysis.normalised, self.view)
        own = tabulate(Counter(events(sentence))) if self.leaves_out(analysis) else None
        estimator = Estimator(self.counts.table, own)
        return _clues(lexical_surprises(sentence, estimator), sentence, estimator)


class ProductionSignal:
    """How rare each production is in a plain grammar's counts, and which of its children is out of turn."""

    def __init__(self, known: Counter[Rule], view: View, leave_out: bool) -> None:
        self._known, self._view, self._leave_out = known, view, leave_out
        self._phrases = known.total()
        self._by_category = _by_category(known)
        self._successions = _succession_table(known)

    def leaves_out(self, analysis: Analysis) -> bool:
        return self._leave_out

    def __call__(self, analysis: Analysis) -> Iterator[Clue]:
        sentence = HeadedSentence(analysis.normalised, self._view)
        productions = _productions(analysis)
        own = Counter(productions if self._leave_out else ()) & self._known
        own_by_category = _by_category(own)
        estimator = Estimator(self._successions, _succession_table(own))
        for phrase, rule in zip(sentence.phrases, productions, strict=True):
            count, peers = self._known[rule] - own[rule], self._by_category[rule[0]] - own_by_category[rule[0]]
            rarity = -math.log((count + 0.5) / (self._phrases + 1))
            yield Clue(phrase, "production", rarity, partial(production_reason, *rule, count, peers))
            yield from _clues(production_surprises(phrase, *rule, estimator), sentence, estimator)


def _by_category(productions: Counter[Rule]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for (category, _), count in productions.items():
        counts[category] += count
    return counts


def _production_counts(grammar: Grammar) -> Counter[Rule]:
    categories = grammar.plain_categories.items()
    return Counter(
        {(name, children): count for name, each in categories for children, count in each.productions.items()}
    )


def _productions(analysis: Analysis) -> list[Rule]:
    return [(each.production.category, each.production.children) for each in analysis.characterizations]


def _succession_table(productions: Counter[Rule]) -> Table:
    counts: Counter[Event] = Counter()
    for production, count in productions.items():
        for event in observe_production(*production):
            counts[event] += count
    return tabulate(counts)


def counted_signal(
    checker: Checker, head_counts: HeadCounts | None, sample: Sequence[Sentence], leave_out: bool | None
) -> HeadSignal | ProductionSignal | None:
    """The sharpest signal that the counts allow. Unless told, it leaves out if `sample` is of their own treebank."""
    if head_counts is not None:
        if leave_out is None and _was_counted(head_counts, checker.view, sample):
            return HeadSignal(head_counts, checker.view, "counted")
        return HeadSignal(head_counts, checker.view, "all" if leave_out else "none")
    known = _production_counts(checker.grammar)
    if not known:
        return None
    if leave_out is None:
        leave_out = _gave_productions(known, checker.analyse(sample))
    return ProductionSignal(known, checker.view, leave_out)


def _was_counted(counts: HeadCounts, view: View, sample: Sequence[Sentence]) -> bool:
    """Short trees recur by chance in any corpus, so the share is of words."""
    trees = [view.normalise(sentence.tree) for sentence in sample if sentence.tree]
    counted = sum(len(tree.words) for tree in trees if counts.has_counted(tree))
    return counted > _OWN_SHARE * sum(len(tree.words) for tree in trees)


def _gave_productions(known: Counter[Rule], sample: list[Analysis]) -> bool:
    """Other trees bring more new productions than productions seen once before; the grammar's own bring none.

    A few are allowed all the same, for the trees that have been corrected since.
    """
    found = Counter(production for analysis in sample for production in _productions(analysis))
    unique = sum(known[production] == 1 for production in found)
    return found == known or (unique >= _UNIQUE_PRODUCTIONS and 10 * (found - known).total() <= unique)


def _clues(surprises: Iterable[Surprise], sentence: HeadedSentence, estimator: Estimator) -> Iterator[Clue]:
    """One clue per phrase and property. The logarithm keeps a single freak from outweighing several doubts."""
    grouped: defaultdict[tuple[Node, str], list[Surprise]] = defaultdict(list)
    for surprise in surprises:
        grouped[surprise.phrase, surprise.property].append(surprise)
    for (phrase, name), group in grouped.items():
        value = math.log1p(sum([surprise.amount for surprise in group]))
        yield Clue(phrase, name, value, partial(_worst_reason, group, sentence, estimator))


def _worst_reason(surprises: Sequence[Surprise], sentence: HeadedSentence, estimator: Estimator) -> Reason:
    return surprise_reason(max(surprises, key=lambda surprise: surprise.amount).cause, sentence, estimator)
