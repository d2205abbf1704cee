"""Attachment scores over a corpus: in all, by sentence length and by relation."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from pgsolver.tasks.evaluation.attachment import Attachments, compare_attachments
from pgsolver.tasks.evaluation.parseval import Matches, band_of, matches_by_label
from pgsolver.trees.dependencies import DependencyTree


@dataclass
class ArcScores:
    """Running totals. The F1 of `sentences`, taken together, is the LAS."""

    total: Attachments = field(default_factory=Attachments)
    by_length: dict[int, Attachments] = field(default_factory=dict, repr=False)
    sentences: list[Matches] = field(default_factory=list, repr=False)
    _gold: Counter[str] = field(default_factory=Counter, repr=False)
    _test: Counter[str] = field(default_factory=Counter, repr=False)
    _matched: Counter[str] = field(default_factory=Counter, repr=False)

    def add(self, gold: DependencyTree, test: DependencyTree | None) -> None:
        counts = compare_attachments(gold, test)
        band = band_of(counts.words)
        self.total += counts
        self.by_length[band] = self.by_length.get(band, Attachments()) + counts
        self.sentences.append(Matches(counts.words, counts.words, counts.right_arcs))
        self._gold.update(token.relation for token in gold.tokens)
        if test is not None:
            self._test.update(token.relation for token in test.tokens)
            self._matched.update(
                right.relation
                for right, given in zip(gold.tokens, test.tokens, strict=True)
                if (right.head, right.relation) == (given.head, given.relation)
            )

    def update(self, later: ArcScores) -> None:
        self.total += later.total
        for band, counts in later.by_length.items():
            self.by_length[band] = self.by_length.get(band, Attachments()) + counts
        self.sentences += later.sentences
        self._gold.update(later._gold)
        self._test.update(later._test)
        self._matched.update(later._matched)

    @property
    def by_relation(self) -> dict[str, Matches]:
        return matches_by_label(self._gold, self._test, self._matched)
