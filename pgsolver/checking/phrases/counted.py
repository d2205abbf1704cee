"""Scores of phrases from the counts of a grammar, which never let a sentence vouch for itself."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Literal

from pgsolver.checking.findings import Reason
from pgsolver.checking.phrases.pipeline import Doubt
from pgsolver.checking.pipeline import by_sentence
from pgsolver.checking.thresholds import COMMON_PRODUCTION, OWN_SHARE, UNIQUE_PRODUCTIONS
from pgsolver.checking.wording.counts import production_reason, surprise_reason
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.head_counts import HeadCounts, Table
from pgsolver.plausibility.context import Event
from pgsolver.plausibility.counted.counting import events, tabulate
from pgsolver.plausibility.counted.observations import HeadedSentence, Observation, observe_production
from pgsolver.plausibility.counted.surprise import Estimator, Surprise, lexical_surprises, surprise_at
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import View

Rule = tuple[str, tuple[str, ...]]  # This is a category and its children.


class HeadScorer:
    """Surprise under a lexicalised grammar's counts, less those of each sentence that `leaves_out` picks."""

    def __init__(self, counts: HeadCounts, view: View, leave_out: Literal["none", "counted", "all"]) -> None:
        self._counts, self._view, self._leave_out, self._estimator = counts, view, leave_out, Estimator(counts.table)

    def leaves_out(self, analysis: Analysis) -> bool:
        """Whether the sentence is judged without its own counts."""
        mode = self._leave_out
        return mode == "all" or (mode == "counted" and self._counts.has_counted(analysis.normalised))

    def score(self, candidates: Sequence[Doubt]) -> None:
        for verdict, doubts in by_sentence(candidates).items():
            sentence, estimator = HeadedSentence(verdict.analysis.normalised, self._view), self._estimator
            if self.leaves_out(verdict.analysis):
                estimator = estimator.without(tabulate(Counter(events(sentence))))
            grouped: dict[Node, dict[str, list[Surprise]]] = defaultdict(lambda: defaultdict(list))
            for surprise in lexical_surprises(sentence, estimator):
                grouped[surprise.phrase][surprise.name].append(surprise)
            for doubt in doubts:
                phrase = doubt.change
                for name, group in grouped[phrase].items():
                    # The logarithm keeps a single freak from outweighing several doubts.
                    score = math.log1p(sum([surprise.amount for surprise in group]))
                    doubt.add(name, score, partial(_worst_reason, group, sentence, estimator))
                # Long phrases are wrong more often; and one with many children gathers surprise by their mere number.
                doubt.scores |= {
                    "words": math.log(max(phrase.end - phrase.start, 1)),
                    "children": math.log(len(phrase.children)),
                }


class ProductionScorer:
    """How rare each production is in a plain grammar's counts, and which of its children is out of turn."""

    def __init__(self, known: Counter[Rule], view: View, leave_out: bool) -> None:
        self._known, self._view, self._leave_out = known, view, leave_out
        self._phrases, self._by_category = known.total(), _by_category(known)
        self._estimator = Estimator(_succession_table(known))
        self._succession: dict[Rule, float] = {}

    def leaves_out(self, analysis: Analysis) -> bool:
        """Whether the sentence is judged without its own counts."""
        return self._leave_out

    def score(self, candidates: Sequence[Doubt]) -> None:
        for verdict, doubts in by_sentence(candidates).items():
            rules = _rules(verdict.analysis)
            own = Counter(rules if self._leave_out else ()) & self._known
            estimator, peers = self._estimator.without(_succession_table(own)), _by_category(own)
            for doubt, rule in zip(doubts, rules, strict=True):
                count, others = self._known[rule] - own[rule], self._by_category[rule[0]] - peers[rule[0]]
                rarity = -math.log((count + 0.5) / (self._phrases + 1))
                doubt.add("production", rarity, partial(production_reason, *rule, count, others))
                if count < (COMMON_PRODUCTION if own else 1):
                    score = _out_of_turn(rule, estimator)
                elif (score := self._succession.get(rule, -1.0)) < 0:
                    score = self._succession[rule] = _out_of_turn(rule, self._estimator)
                doubt.add("succession", score, partial(self._reason, verdict.analysis, doubt.change, rule, estimator))

    def _reason(self, analysis: Analysis, phrase: Node, rule: Rule, estimator: Estimator) -> Reason:
        surprises = [surprise_at(Observation(phrase, phrase, *event), estimator) for event in _successions(rule)]
        return _worst_reason(surprises, HeadedSentence(analysis.normalised, self._view), estimator)


def counted_scorer(
    grammar: Grammar, view: View, sample: Sequence[Analysis], leave_out: bool | None
) -> HeadScorer | ProductionScorer | None:
    """The sharpest that the counts allow. Unless told, it leaves out if the `sample` is of their own treebank."""
    if (counts := grammar.head_counts) is not None:
        # Short trees recur by chance in any corpus, so the share is of words.
        trees = [analysis.normalised for analysis in sample]
        counted = sum(len(tree.words) for tree in trees if counts.has_counted(tree))
        is_own = leave_out is None and counted > OWN_SHARE * sum(len(tree.words) for tree in trees)
        return HeadScorer(counts, view, "counted" if is_own else "all" if leave_out else "none")
    categories = grammar.plain_categories.values()
    known = Counter({(own.name, rule): count for own in categories for rule, count in own.productions.items()})
    leave_out = _gave_productions(known, sample) if leave_out is None else leave_out
    return ProductionScorer(known, view, leave_out) if known else None


def _gave_productions(known: Counter[Rule], sample: Sequence[Analysis]) -> bool:
    """Other trees bring more new productions than productions seen once before; the grammar's own bring none.

    A few are allowed all the same, for the trees that have been corrected since.
    """
    found = Counter(rule for analysis in sample for rule in _rules(analysis))
    unique = sum(known[rule] == 1 for rule in found)
    return found == known or (unique >= UNIQUE_PRODUCTIONS and 10 * (found - known).total() <= unique)


def _rules(analysis: Analysis) -> list[Rule]:
    return [verdicts.production[:2] for verdicts in analysis.characterizations]


def _by_category(rules: Counter[Rule]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for (category, _), count in rules.items():
        counts[category] += count
    return counts


@lru_cache(1 << 14)
def _successions(rule: Rule) -> tuple[Event, ...]:
    return tuple(observe_production(*rule))


def _out_of_turn(rule: Rule, estimator: Estimator) -> float:
    return math.log1p(sum(map(estimator.surprise, _successions(rule))))


def _succession_table(rules: Counter[Rule]) -> Table:
    counts: dict[Event, int] = defaultdict(int)
    for rule, count in rules.items():
        for event in _successions(rule):
            counts[event] += count
    return tabulate(counts)


def _worst_reason(surprises: Iterable[Surprise], sentence: HeadedSentence, estimator: Estimator) -> Reason:
    return surprise_reason(max(surprises, key=lambda surprise: surprise.amount).cause, sentence, estimator)
