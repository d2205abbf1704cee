"""What a description needs of some trees: each distinct production, pair of values and order, with an example."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.grammar import Grammar
from pgsolver.tasks.description.clause_order import Clauses
from pgsolver.tasks.description.examples import Attested, Child, Occurrence, without_lemmas
from pgsolver.trees.nodes import Node
from pgsolver.trees.view import View

_NOUN = ("noun",)


class Order(NamedTuple):
    """An order such as "VSO", and whether nouns head both the subject and the object."""

    name: str
    has_nouns: bool


@dataclass
class Sample:
    """`productions` all have their heads. Each of the `pairs` has a child and the head, with one feature of both."""

    sentences: int = 0
    productions: Attested[Production] = field(default_factory=Attested)
    pairs: Attested[Production] = field(default_factory=Attested)
    orders: Attested[Order] = field(default_factory=Attested)

    @staticmethod
    def of(view: View, analyses: Iterable[Analysis]) -> Sample:
        """The sample of one batch."""
        sample, clauses = Sample(), Clauses(view)
        for analysis in analyses:
            sample.sentences += 1
            sample._add(analysis, view, clauses)
        return sample

    @staticmethod
    def of_grammar(grammar: Grammar) -> Sample:
        """As much as the productions of an induced grammar show. It has no examples."""
        sample, clauses = Sample(), Clauses(grammar.view)
        for name, category in grammar.categories.items():
            for children, count in category.productions.items():
                production = Production(name, children, grammar.view.tagset.head(name, children))
                sample.productions.counts[production] = count
                if order := clauses.order_in(production):
                    sample.orders.counts[Order(order, has_nouns=False)] += count
        return sample

    def update(self, other: Sample) -> None:
        """Add a later batch."""
        self.sentences += other.sentences
        self.productions.update(other.productions)
        self.pairs.update(other.pairs)
        self.orders.update(other.orders)

    def by_category(self) -> Mapping[str, Counter[Production]]:
        """The productions of each category."""
        found: dict[str, Counter[Production]] = {}
        for production, count in self.productions.counts.items():
            found.setdefault(production.category, Counter())[production] = count
        return found

    def _add(self, analysis: Analysis, view: View, clauses: Clauses) -> None:
        words, heads, sentence = without_lemmas(analysis.words), view.head_words(analysis.normalised), analysis.sentence
        number, address = sentence.number, sentence.address

        def occurrence(nodes: Iterable[Node]) -> Occurrence:
            children = tuple(
                [Child(node.start, node.end, heads.get(node, node).start, node in heads) for node in nodes]
            )
            return Occurrence(words, children, number, address)

        for phrase, characterization in zip(analysis.normalised.phrases, analysis.characterizations, strict=True):
            # A lexicalised grammar is described by its plain categories.
            head, whole = view.head(phrase), occurrence(phrase.children)
            production = characterization.production._replace(
                category=view.category_label(phrase.source.label), head=head
            )
            self.productions.add(production, whole, whole.cost())
            marked = dict(view.tag_features(heads[phrase].source.label))
            for place, child in enumerate(phrase.children if marked else ()):
                for feature, value in view.tag_features(heads.get(child, child).source.label) if place != head else ():
                    if feature in marked:
                        labels = production.children[place], production.children[head]
                        features = ((feature, value),), ((feature, marked[feature]),)
                        pair = occurrence([child, phrase.children[head]])
                        self.pairs.add(Production(production.category, labels, 1, features), pair, pair.cost())
        for parts in clauses.among(analysis.normalised.phrases, heads):
            tags = (view.readings(heads.get(parts[role], parts[role]).source.label)[0] for role in "SO")
            has_nouns, clause = all(view.tagset.is_of_type(tag, _NOUN) for tag in tags), occurrence(parts.values())
            self.orders.add(Order("".join(parts), has_nouns), clause, clause.cost())
