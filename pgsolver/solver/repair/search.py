"""The search for repairs: solve, check the edited tree, encode what it still violates, and solve again.

Each round solves a relaxation of the whole problem, so the first solution that violates nothing is a smallest repair.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.productions import word_features
from pgsolver.grammar.properties import Property
from pgsolver.solver.circuit import TRUE, Literal, Outcome
from pgsolver.solver.repair.fillers import Fillers
from pgsolver.solver.repair.labels import SuitableLabels
from pgsolver.solver.repair.model import EditModel, Option, Site
from pgsolver.trees.edits import INSERT, Change, Edited
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.tree import Tree

Check = Callable[[Tree], Analysis]

_PER_EDIT = 10_000  # This outweighs any difference between the costs of two edits.
_WORK_PER_ROUND = 1.0
_ROUNDS = 150


@dataclass(frozen=True)
class Solution:
    """Changes to the tree `normalised`, and the tree that they give. `proved` says that no smaller repair exists.

    `violating` are the phrases of `normalised` that needed mending.
    """

    normalised: Normalised
    violating: list[Node]
    changes: tuple[Change, ...]
    edited: Edited
    size: int
    proved: bool


class _Fault(NamedTuple):
    """An original phrase that an edited tree leaves empty; or violating, and then with its head word there."""

    phrase: Node
    verdict: Characterization | None = None
    head: Node | None = None  # None if it was inserted
    head_tag: str = ""


class RepairSearch:
    """What the rounds have taught is kept apart from the model, which is built again when a relaxed edit needs detail.

    With `first_only`, the first violating phrase is mended and the other violating ones may stay so.
    """

    def __init__(
        self, tree: Tree, labels: SuitableLabels, fillers: Fillers, check: Check, room: int, first_only: bool
    ) -> None:
        self._tree = tree
        self._labels = labels
        self._grammar = labels.relabelling.grammar
        self._fillers = fillers
        self._check = check
        self._room = room
        analysis = check(tree)
        self._normalised, verdicts = analysis.normalised, analysis.characterizations
        violating = [phrase for phrase, each in zip(self._normalised.phrases, verdicts, strict=True) if each.violated]
        words = {word: word for word in self._normalised.words} | labels.relabelling.view.head_words(self._normalised)
        tested, lemma = self._grammar.tested, analysis.sentence.lemma
        self._wording = {
            node: sorted(tested.intersection(word_features(word.source.word or "", lemma(word))))
            for node, word in words.items()
        }
        self._at_fault = violating
        self._tolerated = set(violating[1:] if first_only else ())
        self._may_settle = first_only
        self._settling = False
        self._detailed: set[Site] = set()
        self._faults = list(self._violating(self._normalised, verdicts, lambda node: node))
        self._unfillable: set[str] = set()
        self._refuted: list[set[Change]] = []
        self._given: list[set[Site]] = []
        self.exhausted = False  # whether the last search proved that there is nothing more to find
        self._build()

    def next(self, largest: int | None = None) -> Solution | None:
        """The best repair that does not edit all the sites of one given before."""
        self.exhausted = False
        for _ in range(_ROUNDS):
            model = self._model
            self._rule_out(largest)
            costs = [(literal, _PER_EDIT * each.size + each.cost) for literal, each in model.options.items()]
            outcome = self._solve(costs)
            if not outcome.found:
                self.exhausted = outcome.proved
                return None
            chosen = [option for literal, option in model.options.items() if outcome[literal]]
            if relaxed := [site for site, literal in model.relaxations.items() if outcome[literal]]:
                self._detailed.update(relaxed)
                self._build()
            elif solution := self._verified(chosen, outcome.proved):
                self._given.append({option.site for option in chosen})
                return solution
        return None

    def _solve(self, costs: list[tuple[Literal, int]]) -> Outcome:
        """Search by cores finds a smallest repair or none. Once it has failed, a last resort settles for any."""
        circuit = self._model.circuit
        if not self._settling:
            outcome = circuit.solve(costs, work=_WORK_PER_ROUND, cores=True)
            if outcome.found or outcome.proved or not self._may_settle:
                return outcome
            self._settling = True
        return circuit.solve(costs, hint=dict.fromkeys(self._model.options, False), work=_WORK_PER_ROUND)

    def _build(self) -> None:
        self._model = EditModel(self._normalised, self._labels, self._room, frozenset(self._detailed), self._wording)
        self._encoded: set[tuple[Node, Literal, Property]] = set()
        for fault in self._faults:
            self._enforce(fault)

    def _rule_out(self, largest: int | None) -> None:
        circuit, options = self._model.circuit, self._model.options.items()
        if largest is not None:
            circuit.require_sum([(literal, option.size) for literal, option in options], high=largest)
        for sites in self._given:
            edited = {site: [literal for literal, option in options if option.site == site] for site in sites}
            circuit.forbid_together(*[circuit.any(literals) for literals in sorted(edited.values())])
        for changes in self._refuted:
            circuit.require_any(~literal if option.change in changes else literal for literal, option in options)
        for literal, option in options if self._unfillable else ():
            if option.change.kind is INSERT and option.change.label in self._unfillable:
                circuit.require(~literal)

    def _verified(self, chosen: list[Option], proved: bool) -> Solution | None:
        """The solution if its tree violates nothing. Else the search learns why not."""
        changes = tuple(self._with_filler(option.change) for option in chosen)
        if unfillable := {change.label for change in changes if change.kind is INSERT and not change.inserted}:
            self._unfillable |= unfillable
            return None
        edited = Edited(self._tree, self._normalised, changes)
        analysis = self._check(edited.tree)
        normalised, verdicts = analysis.normalised, analysis.characterizations
        faults = [*self._violating(normalised, verdicts, lambda node: edited.origin(node.source))]
        kept = {edited.origin(phrase.source) for phrase in normalised.phrases}
        origins = filter(None, map(edited.origin, edited.tree.walk()))
        faults += [_Fault(origin) for origin in origins if origin.children and origin not in kept]
        inserted = (
            each for phrase, each in zip(normalised.phrases, verdicts, strict=True) if not edited.origin(phrase.source)
        )
        if not faults and not any(each.violated for each in inserted):
            size = sum(option.size for option in chosen)
            return Solution(self._normalised, self._at_fault, changes, edited, size, proved)
        known = len(self._encoded), self._model.circuit.size
        self._faults += faults
        for fault in faults:
            self._enforce(fault)
        if known == (len(self._encoded), self._model.circuit.size):
            # What went wrong is outside the encoding, such as a new head: rule out just these edits.
            self._refuted.append({option.change for option in chosen})
        return None

    def _with_filler(self, change: Change) -> Change:
        return replace(change, inserted=self._fillers.tree(change.label)) if change.kind is INSERT else change

    def _violating(
        self, normalised: Normalised, verdicts: list[Characterization], origin: Callable[[Node], Node | None]
    ) -> Iterator[_Fault]:
        heads = self._labels.relabelling.view.head_words(normalised)
        for phrase, verdict in zip(normalised.phrases, verdicts, strict=True):
            if verdict.violated and (original := origin(phrase)) and original not in self._tolerated:
                yield _Fault(original, verdict, origin(heads[phrase]), heads[phrase].label)

    def _enforce(self, fault: _Fault) -> None:
        """Encode what a phrase violates. To save rounds, add what else concerns its children, and its rivals' sets."""
        model, circuit, phrase = self._model, self._model.circuit, fault.phrase
        model.children(phrase)
        variants: dict[str, list[Literal]] = {}
        for variant, literal in model.variants(phrase).items():
            variants.setdefault(variant.category, []).append(literal)
        in_category = {name: circuit.any(variants[name]) for name in variants if name in self._grammar.categories}
        wanted = [(name, prop, TRUE) for name in in_category for prop in self._grammar.categories[name].at_stake(())]
        if fault.verdict and (category := fault.verdict.category):
            name = self._grammar.plain_name(category.name)
            headed = TRUE if name == category.name else self._headed(fault)
            labels = {*fault.verdict.present, *(child.label for child in phrase.children)}
            concerned = [p for p in category.properties if p.members or p.source in labels or p.target in labels]
            wanted += [(name, prop, headed) for prop in concerned if name in in_category]
        survives = model.survives(phrase)
        for name, prop, headed in wanted:
            if (phrase, headed, prop) not in self._encoded:
                self._encoded.add((phrase, headed, prop))
                circuit.forbid_together(survives, in_category[name], headed, model.violated(phrase, prop))

    def _headed(self, fault: _Fault) -> Literal:
        """Whether the word that gives a phrase its lexicalised category is there, with the same tag."""
        model, circuit = self._model, self._model.circuit
        if fault.head is None:
            insertions = ((literal, each.change) for literal, each in model.options.items() if each.site[0] is INSERT)
            return circuit.any(literal for literal, change in insertions if change.label == fault.head_tag)
        tagged = [literal for variant, literal in model.variants(fault.head).items() if variant.seen == fault.head_tag]
        return circuit.both(model.survives(fault.head), circuit.any(tagged))
