"""The query in which the words and their tags are given: the solver chooses the arcs that form the best tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from pgsolver.grammar.properties import Property
from pgsolver.solver.arc_graph import ArcGraph, ArcPhrases
from pgsolver.solver.circuit import Circuit, Literal
from pgsolver.solver.objective import HARD, Objective
from pgsolver.solver.search import WORK, Choice, Solution, TreeSearch
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.trees.arcs import Arc, best_arcs, likeliest, with_chosen
from pgsolver.trees.dependencies import DependencyTree, universal
from pgsolver.trees.sentence import Sentence


class Attachment(NamedTuple):
    """An arc that is asked for. Without a `relation` any will do, and one without a subtype covers its subtypes."""

    head: int
    dependent: int
    relation: str | None = None

    def matches(self, arc: Arc) -> bool:
        is_labelled = self.relation in (None, arc.relation, universal(arc.relation))
        return is_labelled and (arc.head, arc.dependent) == (self.head, self.dependent)

    def __str__(self) -> str:
        return f"{self.relation}:" * bool(self.relation) + f"{self.head}-{self.dependent}"


@dataclass(frozen=True)
class Attachments:
    """The demand that a tree has the `required` arcs, and none of the `forbidden` ones."""

    required: Sequence[Attachment] = ()
    forbidden: Sequence[Attachment] = ()

    def incurred(self, tree: Sequence[Arc]) -> dict[tuple[Attachment, bool], int]:
        """A fault is an attachment, and whether it was wanted."""
        demands = [(each, True) for each in self.required] + [(each, False) for each in self.forbidden]
        return {(each, wanted): HARD for each, wanted in demands if any(map(each.matches, tree)) != wanted}

    def literal(self, graph: ArcGraph, fault: tuple[Attachment, bool]) -> Literal:
        attachment, wanted = fault
        present = graph.any(filter(attachment.matches, graph.chosen))
        return ~present if wanted else present


class ArcViolations:
    """Each violation in the trees of one `sentence`, at its `cost`. A fault is a head word and a property."""

    def __init__(
        self, checker: SentenceCharacterizer, cost: Callable[[Property], int], sentence: DependencyTree
    ) -> None:
        self._checker, self._cost, self._sentence = checker, cost, sentence
        self._phrases = lru_cache(1)(lambda graph: ArcPhrases(graph, sentence, checker.view))

    def incurred(self, tree: Sequence[Arc]) -> dict[tuple[int, Property], int]:
        [analysis] = self._checker.analyse([Sentence.of(with_chosen(self._sentence, tree))])
        costs = {
            (phrase.node.children[self._checker.view.head(phrase.node)].start + 1, prop): self._cost(prop)
            for phrase, prop in analysis.violations()
        }
        return {violation: cost for violation, cost in costs.items() if cost}

    def literal(self, graph: ArcGraph, fault: tuple[int, Property]) -> Literal:
        return self._phrases(graph).violated(*fault)


def choose_arcs(
    arcs: Sequence[Arc], objective: Objective, count: int = 1, work: float = WORK, fallback: Sequence[Arc] = ()
) -> Choice:
    """From one to `count` trees, all of which meet as many demands as the first. The arcs must hold a tree.

    The tree with most expected correct arcs is the incumbent, unless `fallback` is a better one.
    """
    incumbent = Solution.of(unconstrained := best_arcs(arcs), objective)
    if count == 1 and incumbent.value == sum(map(objective.gain, unconstrained)):
        return Choice([incumbent], proved=True, searched=False)
    if fallback:
        incumbent = incumbent.unless_beaten_by(Solution.of(fallback, objective))
    if count == 1:
        # An arc is out of reach if it alone loses more than the incumbent does.
        best = list(map(objective.gain, likeliest(arcs)))
        slack = sum(best) - incumbent.value
        arcs = [arc for arc in arcs if best[arc.dependent - 1] - objective.gain(arc) <= slack]
    return TreeSearch(ArcGraph(Circuit(), arcs), objective, work * count).choose(incumbent, count)
