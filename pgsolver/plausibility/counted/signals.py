"""Clues from the counts of a grammar, which never let a sentence vouch for itself."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.head_counts import HeadCounts, Table
from pgsolver.plausibility.clues import Clue, Reason
from pgsolver.plausibility.context import Event
from pgsolver.plausibility.counted.counting import events, tabulate
from pgsolver.plausibility.counted.observations import HeadedSentence, observe_production
from pgsolver.plausibility.counted.surprise import Estimator, Surprise, lexical_surprises, production_surprises
from pgsolver.plausibility.counted.wording import (
    production_reason,
    surprise_reason,
)
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import View

Rule = tuple[str, tuple[str, ...]]  # a category and its children

_OWN_SHARE = 0.25  # of a sample's words that must be in counted trees for it to be the grammar's own treebank
_UNIQUE_PRODUCTIONS = 5  # fewer than this could be in any corpus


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
    grammar: Grammar, view: View, sample: Sequence[Analysis], leave_out: bool | None
) -> HeadSignal | ProductionSignal | None:
    """The sharpest signal that the counts allow. Unless told, it leaves out if `sample` is of their own treebank."""
    if (head_counts := grammar.head_counts) is not None:
        if leave_out is None and _was_counted(head_counts, sample):
            return HeadSignal(head_counts, view, "counted")
        return HeadSignal(head_counts, view, "all" if leave_out else "none")
    known = _production_counts(grammar)
    if not known:
        return None
    if leave_out is None:
        leave_out = _gave_productions(known, sample)
    return ProductionSignal(known, view, leave_out)


def _was_counted(counts: HeadCounts, sample: Sequence[Analysis]) -> bool:
    """Short trees recur by chance in any corpus, so the share is of words."""
    trees = [analysis.normalised for analysis in sample]
    counted = sum(len(tree.words) for tree in trees if counts.has_counted(tree))
    return counted > _OWN_SHARE * sum(len(tree.words) for tree in trees)


def _gave_productions(known: Counter[Rule], sample: Sequence[Analysis]) -> bool:
    """Other trees bring more new productions than productions seen once before; the grammar's own bring none.

    A few are allowed all the same, for the trees that have been corrected since.
    """
    found = Counter(production for analysis in sample for production in _productions(analysis))
    unique = sum(known[production] == 1 for production in found)
    return found == known or (unique >= _UNIQUE_PRODUCTIONS and 10 * (found - known).total() <= unique)


def _clues(surprises: Iterable[Surprise], sentence: HeadedSentence, estimator: Estimator) -> Iterator[Clue]:
    """One clue per phrase and distribution. The logarithm keeps a single freak from outweighing several doubts."""
    grouped: defaultdict[tuple[Node, str], list[Surprise]] = defaultdict(list)
    for surprise in surprises:
        grouped[surprise.phrase, surprise.name].append(surprise)
    for (phrase, name), group in grouped.items():
        value = math.log1p(sum([surprise.amount for surprise in group]))
        yield Clue(phrase, name, value, partial(_worst_reason, group, sentence, estimator))


def _worst_reason(surprises: Sequence[Surprise], sentence: HeadedSentence, estimator: Estimator) -> Reason:
    return surprise_reason(max(surprises, key=lambda surprise: surprise.amount).cause, sentence, estimator)
