"""A grammar from a treebank."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

from pgsolver.errors import PgsolverError, suggestion, warn
from pgsolver.formats.output import PathLike
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar, tag_category, word_category
from pgsolver.grammar.induction import Thresholds, induce_category
from pgsolver.grammar.productions import head_of, productions_of
from pgsolver.grammar.properties import AGREEMENT, CORE_TYPES, DEPENDENCY, PropertyType
from pgsolver.plausibility.counted.counting import HeadCounter
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

# A word gets a category of its own once it heads this many phrases; with fewer, most properties would be accidents.
FREQUENT_HEAD = 100

_LEGEND = "Figures are [support] or [support, confidence]. A property that was never violated shows no confidence."
_NO_HEAD_RULES = "there are no head rules, so each obligation set is just a small set that covers every production"


@dataclass
class TreebankCounts:
    """What induction needs to know of a treebank."""

    sentences: int = 0
    words: int = 0
    productions: Counter[Production] = field(default_factory=Counter)
    roots: Counter[str] = field(default_factory=Counter)
    by_head: Counter[tuple[Production, str, str]] = field(default_factory=Counter)
    heads: HeadCounter | None = None

    def update(self, other: TreebankCounts) -> None:
        self.sentences += other.sentences
        self.words += other.words
        self.productions.update(other.productions)
        self.roots.update(other.roots)
        self.by_head.update(other.by_head)
        if self.heads and other.heads:
            self.heads.update(other.heads)


def induce(
    trees: Trees,
    *,
    tagset: PathLike | Tagset | None = None,
    granularity: str = "default",
    keep_empty: bool = False,
    min_support: float = 0.0,
    min_confidence: float = 1.0,
    lexicalize: bool = False,
    also: Iterable[str] = (),
    jobs: Jobs = 1,
) -> Grammar:
    """Induce a grammar. The tagset is guessed unless given; `also` may ask for "dependency" and "agreement"."""
    thresholds = Thresholds(min_support, min_confidence)
    types = (*CORE_TYPES, *_optional_types(also))
    view, sentences = choose_view(sentences_of(trees), tagset, granularity, keep_empty)
    counts = TreebankCounts(heads=HeadCounter(view) if lexicalize else None)
    for batch in map_batches(partial(count_productions, view, lexicalize, AGREEMENT in types), sentences, jobs):
        counts.update(batch)
    grammar = grammar_from(counts, view, types, thresholds)
    if not view.tagset.has_head_rules:
        warn(f"tagset {view.tagset.name}: {_NO_HEAD_RULES}; --tagset chooses another")
    if AGREEMENT in types and not any(any(production.features) for production in counts.productions):
        warn(f"no agreement was induced: under the {view.tagset.name} tagset, these words have no features")
    return grammar


def count_productions(view: View, lexicalize: bool, agreement: bool, sentences: list[Sentence]) -> TreebankCounts:
    counts = TreebankCounts(len(sentences), heads=HeadCounter(view) if lexicalize else None)
    for sentence in sentences:
        if sentence.tree is None:
            continue
        if sentence.kind.marks_heads:
            cause = f"a dependency tree does not fit the tagset {view.tagset.name}"
            sentence.require(view.kind, f"{cause}: induce from one kind of tree at a time")
        normalised = view.normalise(sentence.tree)
        productions = productions_of(normalised, view, heads=True, features=None if agreement else ())
        counts.words += len(normalised.words)
        counts.productions.update(productions)
        counts.roots.update(view.category_label(root.source.label) for root in normalised.roots if root.children)
        if counts.heads:
            counts.heads.add(normalised)
            for production, word in zip(productions, view.head_words(normalised).values(), strict=True):
                tag, text = head_of(word, view)
                counts.by_head[production, tag, text.lower()] += 1
    return counts


def grammar_from(
    counts: TreebankCounts, view: View, types: tuple[PropertyType, ...], thresholds: Thresholds
) -> Grammar:
    if not counts.productions:
        raise PgsolverError("there is no phrase to induce a grammar from")
    induced = (induce_category(name, each, view.tagset, types, thresholds) for name, each in _by_category(counts))
    categories = {category.name: category for category in induced if category.properties}
    if not categories:
        raise PgsolverError(f"no property has a support of {thresholds.min_support:g} or more")
    phrases = counts.productions.total()
    comment = [
        f"Induced from {counts.sentences:,} sentences, {counts.words:,} words and {phrases:,} phrases.",
        f"Minimum support {thresholds.min_support:g}, minimum confidence {thresholds.min_confidence:g}.",
        _LEGEND,
    ]
    if not view.tagset.has_head_rules:
        comment.append(f"{_NO_HEAD_RULES.capitalize()}.")
    start = tuple(sorted(counts.roots.keys() & categories, key=lambda name: (-counts.roots[name], name)))
    head_counts = counts.heads.finish() if counts.heads else None
    return Grammar(categories, view, start, head_counts is not None, head_counts, "\n".join(comment))


def _by_category(counts: TreebankCounts) -> list[tuple[str, Counter[Production]]]:
    """Plain categories before those of heads, and commoner ones first."""
    plain: dict[str, Counter[Production]] = defaultdict(Counter)
    for production, count in counts.productions.items():
        plain[production.category][production] = count
    headed: Counter[str] = Counter()
    for (production, tag, word), count in counts.by_head.items():
        headed[word_category(production.category, tag, word)] += count
    lexicalised: dict[str, Counter[Production]] = defaultdict(Counter)
    for (production, tag, word), count in counts.by_head.items():
        lexicalised[tag_category(production.category, tag)][production] += count
        if headed[name := word_category(production.category, tag, word)] >= FREQUENT_HEAD:
            lexicalised[name][production] += count
    return [
        item for group in (plain, lexicalised) for item in sorted(group.items(), key=lambda i: (-i[1].total(), i[0]))
    ]


def _optional_types(names: Iterable[str]) -> list[PropertyType]:
    optional = {kind.value: kind for kind in (DEPENDENCY, AGREEMENT)}
    wanted = [name.strip() for listed in ([names] if isinstance(names, str) else names) for name in listed.split(",")]
    for name in wanted:
        if name not in optional:
            raise PgsolverError(f"{name!r} is not an optional property type; {suggestion(name, optional)}")
    return [optional[name] for name in wanted]
