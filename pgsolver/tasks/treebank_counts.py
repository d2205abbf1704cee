"""What induction needs to know of a treebank, counted a batch at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from pgsolver.errors import PgsolverError
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import tag_category, word_category
from pgsolver.grammar.productions import head_of, productions_of
from pgsolver.plausibility.counted.counting import HeadCounter
from pgsolver.trees.nodes import Normalised
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

# A word gets a category of its own once it heads this many phrases; with fewer, most properties would be accidents.
FREQUENT_HEAD = 100


@dataclass
class TreebankCounts:
    """The productions and the roots of some trees; with `heads`, also by the word that heads them."""

    sentences: int = 0
    words: int = 0
    productions: Counter[Production] = field(default_factory=Counter)
    roots: Counter[str] = field(default_factory=Counter)
    by_head: Counter[tuple[Production, str, str]] = field(default_factory=Counter)
    heads: HeadCounter | None = None

    def add(self, normalised: Normalised, view: View, features: bool = False) -> None:
        """Count one tree. Only agreement needs the `features`, and they make many more productions."""
        productions = productions_of(normalised, view, heads=True, features=None if features else ())
        self.words += len(normalised.words)
        self.productions.update(productions)
        self.roots.update(view.category_label(root.source.label) for root in normalised.roots if root.children)
        if self.heads:
            self.heads.add(normalised)
            for production, word in zip(productions, view.head_words(normalised).values(), strict=True):
                tag, text = head_of(word, view)
                self.by_head[production, tag, text.lower()] += 1

    def update(self, other: TreebankCounts) -> None:
        """Add the counts of another batch."""
        self.sentences += other.sentences
        self.words += other.words
        self.productions.update(other.productions)
        self.roots.update(other.roots)
        self.by_head.update(other.by_head)
        if self.heads and other.heads:
            self.heads.update(other.heads)

    @property
    def summary(self) -> str:
        """The first line of an induced grammar."""
        phrases = self.productions.total()
        return f"Induced from {self.sentences:,} sentences, {self.words:,} words and {phrases:,} phrases."

    def start(self, categories: Collection[str]) -> tuple[str, ...]:
        """Those of the categories that were roots, the commonest first."""
        return tuple(sorted(self.roots.keys() & categories, key=lambda name: (-self.roots[name], name)))

    def by_category(self) -> dict[str, Counter[Production]]:
        """Plain categories before those of heads, and commoner ones first."""
        if not self.productions:
            raise PgsolverError("there is no phrase to induce a grammar from")
        plain: dict[str, Counter[Production]] = defaultdict(Counter)
        for production, count in self.productions.items():
            plain[production.category][production] = count
        headed: Counter[str] = Counter()
        for (production, tag, word), count in self.by_head.items():
            headed[word_category(production.category, tag, word)] += count
        lexicalised: dict[str, Counter[Production]] = defaultdict(Counter)
        for (production, tag, word), count in self.by_head.items():
            lexicalised[tag_category(production.category, tag)][production] += count
            if headed[name := word_category(production.category, tag, word)] >= FREQUENT_HEAD:
                lexicalised[name][production] += count
        return {
            name: group[name]
            for group in (plain, lexicalised)
            for name in sorted(group, key=lambda name: (-group[name].total(), name))
        }


def normalised_trees(view: View, sentences: Iterable[Sentence]) -> Iterator[tuple[Sentence, Normalised]]:
    """The sentences that have a tree, each with the view of it."""
    for sentence in sentences:
        if sentence.tree is None:
            continue
        if sentence.kind.marks_heads:
            cause = f"a dependency tree does not fit the tagset {view.tagset.name}"
            sentence.require(view.kind, f"{cause}: induce from one kind of tree at a time")
        yield sentence, view.normalise(sentence.tree)
