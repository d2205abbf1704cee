"""A sketch of a grammar: for each category, what its properties and its strong tendencies say, in sentences."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.paraphrase import Paraphraser, as_sentence, listed
from pgsolver.grammar.patterns import labels_of
from pgsolver.grammar.properties import AGREEMENT, CONSTITUENCY, EXCLUSION, OBLIGATION, SET_TYPES, Property, show_label
from pgsolver.grammar.selection import category_named, plain_grammar
from pgsolver.grammar.wording import remark_on
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees
from pgsolver.tasks.description.examples import Example
from pgsolver.tasks.description.illustration import Figures, Illustrator
from pgsolver.tasks.description.outline import HEADS, TOPICS, grouped, topic_of
from pgsolver.tasks.description.sample import Order, Sample
from pgsolver.tasks.description.tendencies import agreement_tendencies, order_tendencies
from pgsolver.tasks.workers.dispatch import Jobs
from pgsolver.trees.results import Result
from pgsolver.trees.view import View

_MOST_LABELS, _LEAST_SHARE = 8, 0.01  # A sentence names so many heads or children at most, and none that is rarer.
_NEARLY_ALWAYS = 0.95
_LEAST_CLAUSES = 10


@dataclass(frozen=True)
class Statement:
    """One sentence about a category, which states some `properties`, or a tendency in the form of one.

    `figures` are the grammar's, or those in the trees if it has none. `in_trees` is there only if it differs.
    """

    topic: str
    text: str
    properties: tuple[Property, ...]
    is_tendency: bool
    figures: Figures | None = None
    in_trees: Figures | None = None
    example: Example | None = None
    exception: Example | None = None
    remark: str = ""


@dataclass(frozen=True)
class CategorySketch:
    """`gloss` is the tagset's name for the category. The `statements` go by topic, and then by their cases."""

    name: str
    gloss: str | None
    phrases: int
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class ClauseOrder:
    """The `clauses` that have an order such as "VSO"; given trees, also those whose subject and object are nouns."""

    order: str
    clauses: int
    with_nouns: int | None
    example: Example | None


@dataclass(frozen=True, repr=False)
class Description(Result):
    """The `categories` and the `clause_orders`, each the commonest first. The trees had so many `sentences`."""

    grammar: Grammar
    sentences: int
    categories: tuple[CategorySketch, ...]
    clause_orders: tuple[ClauseOrder, ...]

    def __repr__(self) -> str:
        statements = sum(len(category.statements) for category in self.categories)
        return f"<Description of {len(self.categories):,} categories in {statements:,} statements>"


def describe_grammar(
    grammar: GrammarLike,
    trees: Trees | None = None,
    *,
    categories: Iterable[str] | None = None,
    mapping: MappingLike = None,
    jobs: Jobs = 1,
) -> Description:
    """Put a grammar, or some of its `categories`, in plain sentences with rates.

    Given `trees`, each statement has an example from them, and an exception if they have one.
    """
    grammar = plain_grammar(as_grammar(grammar))
    names = [categories] if isinstance(categories, str) else categories
    chosen = None if names is None else [category_named(grammar, name).name for name in names]
    sample = Sample()
    if trees is not None:
        checker = Checker(grammar, mapping)
        for batch in checker.map(partial(Sample.of, checker.view), trees, jobs):
            sample.update(batch)
    elif mapping is not None:
        raise PgsolverError("a mapping is for the tags of some trees, but none were given")
    return description_of(grammar, sample, chosen)


def description_of(grammar: Grammar, sample: Sample, chosen: Sequence[str] | None = None) -> Description:
    """Heads, tendencies and orders are counted in the sample, or in the grammar's productions if those are more."""
    own = Sample.of_grammar(grammar)
    is_larger = sample.productions.counts.total() >= own.productions.counts.total()
    counted = (sample if is_larger else own).by_category()
    categories = [category for name, category in grammar.categories.items() if chosen is None or name in chosen]
    sketches = [
        _Sketcher(category, counted.get(category.name, {}), sample, grammar.view).sketch() for category in categories
    ]
    has_orders = sample.orders.counts.total() >= own.orders.counts.total()
    return Description(
        grammar,
        sample.sentences,
        tuple(sorted((sketch for sketch in sketches if sketch.statements), key=lambda sketch: -sketch.phrases)),
        () if chosen else tuple(_clause_orders(sample if has_orders else own, sample)),
    )


def _clause_orders(counted: Sample, sample: Sample) -> Iterator[ClauseOrder]:
    clauses: Counter[str] = Counter()
    for order, count in counted.orders.counts.items():
        clauses[order.name] += count
    for name, count in clauses.most_common() if clauses.total() >= _LEAST_CLAUSES else ():
        best = sample.orders.best.get(Order(name, has_nouns=True)) or sample.orders.best.get(Order(name, False))
        with_nouns = counted.orders.counts[Order(name, has_nouns=True)] if counted is sample else None
        yield ClauseOrder(name, count, with_nouns, best[1].quoted(range(3), name) if best else None)


class _Sketcher:
    """`productions` are those in which heads and tendencies are counted."""

    def __init__(self, category: Category, productions: Mapping[Production, int], sample: Sample, view: View) -> None:
        self._category, self._productions, self._view = category, productions, view
        self._phrases = sum(productions.values())
        self._words = Paraphraser(category.name, view.tagset)
        orders = list(order_tendencies(category, productions, view.tagset))
        agreements = list(agreement_tendencies(category, sample.pairs.counts, self._phrases, view.tagset))
        self._tendencies = [*orders, *agreements]
        self._in_phrases = Illustrator([*category.properties, *orders], sample.productions.only(self._is_own))
        self._in_pairs = Illustrator(agreements, sample.pairs.only(self._is_own))

    def sketch(self) -> CategorySketch:
        name, properties = self._category.name, self._category.properties
        others = [prop for prop in properties if prop.type not in SET_TYPES]
        statements = [self._statement([prop], is_tendency=True) for prop in self._tendencies]
        for topic in TOPICS:
            of_topic = [prop for prop in others if topic_of(prop, self._view) == topic]
            statements += map(self._statement, grouped(of_topic, self._phrases, self._view))
        statements.sort(key=self._rank)
        return CategorySketch(name, self._view.tagset.name_of(name), self._phrases, (*self._sets(), *statements))

    def _rank(self, statement: Statement) -> tuple[int, bool, bool, float]:
        """Within a topic, exclusions come last, and what concerns the head word first; then the most cases."""
        first, figures = statement.properties[0], statement.figures
        has_head = any(map(self._view.kind.is_head, (*labels_of(first.source), *labels_of(first.target))))
        cases = first.support or (figures.cases if figures else 0)
        return TOPICS.index(statement.topic), first.type is EXCLUSION, not has_head, -cases

    def _is_own(self, production: Production) -> bool:
        return production.category == self._category.name

    def _statement(self, properties: Sequence[Property], is_tendency: bool = False, text: str = "") -> Statement:
        first = properties[0]
        here = (self._in_pairs if is_tendency and first.type is AGREEMENT else self._in_phrases)(properties)
        figures = Figures.total(map(Figures.of, properties)) or here.figures
        has_exceptions = any(own and own.exceptions for own in (figures, here.figures))
        adverb = _frequency(figures.rate, has_exceptions) if is_tendency and figures else ""
        text = text or as_sentence(self._words.clause(properties, adverb, has_exceptions))
        in_trees = None if _are_alike(figures, here.figures) else here.figures
        topic, remark = topic_of(first, self._view), remark_on(first)
        return Statement(topic, text, tuple(properties), is_tendency, figures, in_trees, *here[1:], remark)

    def _sets(self) -> Iterator[Statement]:
        """The heads, and the children. The head of a dependency phrase is its word, which goes without saying."""
        heads, children = Counter[str](), Counter[str]()
        for production, count in self._productions.items():
            heads[production.children[production.head or 0]] += count
            children.update(dict.fromkeys(production.children, count))
        is_dependency = self._view.kind.marks_heads
        for kind, counts, opening in (
            (OBLIGATION, heads if self._view.tagset.has_head_rules else Counter[str](), "Its head is"),
            (CONSTITUENCY, children, "Its dependents are" if is_dependency else "Its children are"),
        ):
            stated = [prop for prop in self._category.properties if prop.type is kind]
            members = stated[0].members if stated else counts
            labels = [label for label in members if not self._view.kind.is_head(label)]
            if labels and (stated or self._phrases):
                text = f"{opening} {self._shares(labels, counts, 'or' if kind is OBLIGATION else 'and')}."
                yield self._statement(stated, text=text) if stated else Statement(HEADS, text, (), False)

    def _shares(self, labels: Sequence[str], counts: Counter[str], conjunction: str) -> str:
        """The common labels, each with the share of the phrases that have it; without counts, all of them."""
        common = [
            label for label, count in counts.most_common() if label in labels and count >= _LEAST_SHARE * self._phrases
        ]
        if not common:
            return listed(map(show_label, labels), conjunction)
        named = [f"{show_label(label)} ({_percent(counts[label], self._phrases)})" for label in common[:_MOST_LABELS]]
        rest = [label for label in labels if label not in common[:_MOST_LABELS]]
        return listed(
            [*named, *([f"{len(rest)} rarer labels"] if len(rest) > 1 else map(show_label, rest))], conjunction
        )


def _frequency(rate: float, has_exceptions: bool) -> str:
    return "mostly" if rate < _NEARLY_ALWAYS else "nearly always" if has_exceptions else "always"


def _percent(count: int, total: int) -> str:
    return "over 99%" if 0.99 * total < count < total else f"{count / total:.0%}"


def _are_alike(one: Figures | None, other: Figures | None) -> bool:
    """A file has the figures of an exclusion to six digits."""
    return bool(
        one and other and one.exceptions == other.exceptions and abs(one.cases - other.cases) < 1e-4 * one.cases
    )
