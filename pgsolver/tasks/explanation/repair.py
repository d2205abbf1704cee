"""The smallest repairs of a sentence, in terms of its words."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.punctuation import label_in_words, some_label
from pgsolver.grammar.reasons import named
from pgsolver.grammar.relabelling import Relabelling
from pgsolver.solver.repair.fillers import Fillers
from pgsolver.solver.repair.labels import SuitableLabels
from pgsolver.solver.repair.repairer import Repairer, Steps
from pgsolver.solver.repair.search import Solution
from pgsolver.solver.repair.usage import Usage
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.explanation.known_words import known_words, with_borrowed
from pgsolver.trees.edits import DELETE, INFLECT, INSERT, MOVE, REATTACH, RELABEL, Change, Edit
from pgsolver.trees.nodes import Node
from pgsolver.trees.results import Result
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

if TYPE_CHECKING:
    from pgsolver.tasks.parsing.model import Model


@dataclass(frozen=True)
class Repair(Result):
    """`tree` violates nothing. `size` counts edits, a deletion once per word; `proved` means that none is smaller.

    The repair of a typed sentence has its corrected `text`.
    """

    edits: tuple[Edit, ...]
    tree: Tree = field(repr=False)
    size: int
    proved: bool
    text: str | None = None


class Repairs:
    """Finds repairs under one grammar. A `model` adds what it knows of words."""

    def __init__(self, checker: Checker, model: Model | None = None) -> None:
        self._checker = checker
        self._known = known_words(checker.grammar, model)
        self._relabelling = Relabelling(checker.grammar, checker.view, checker.readings)
        self._fillers, self._usage = Fillers(self._relabelling), Usage(checker.grammar)

    def of(self, sentence: Sentence, most: int) -> tuple[Repair, ...]:
        """Up to `most` repairs of a sentence, the best first."""
        if sentence.tree is None:
            return ()
        check = partial(self._check, sentence)
        disagreeing = {prop.feature for _, prop in check(sentence.tree).violations()}
        known = with_borrowed(self._known, self._checker.grammar, sentence)
        repairer = Repairer(SuitableLabels(self._relabelling, self._usage, known, disagreeing), self._fillers, check)
        found = list(map(self._repair, repairer.repairs(sentence.tree, most)))
        # Where the annotation alone can be mended, nobody would add or drop a word instead.
        if found and all(edit.kind in (RELABEL, REATTACH) for edit in found[0].edits):
            found = [each for each in found if all(edit.kind not in (INSERT, DELETE) for edit in each.edits)]
        # A word that is dropped only for another to be added is a poor alternative to anything.
        others = (repair for repair in found[1:] if not {INSERT, DELETE} <= {edit.kind for edit in repair.edits})
        return *found[:1], *others

    def _check(self, original: Sentence, tree: Tree) -> Analysis:
        # An edited tree has no lemmas of its own.
        return self._checker.analyse([Sentence(tree, dependencies=original.dependencies)])[0]

    def _repair(self, steps: Steps) -> Repair:
        edits: list[Edit] = []
        for step in steps:
            worded = map(_Wording(step, self._checker.view).edit, step.changes)
            edits += sorted(worded, key=lambda edit: (edit.span, edit.description))
        return Repair(tuple(edits), steps[-1].edited.in_word_order(), sum(step.size for step in steps), steps[0].proved)


class _Wording:
    def __init__(self, step: Solution, view: View) -> None:
        self._words = [word.source.word or "" for word in step.normalised.words]
        self._view = view
        sound = (phrase for phrase in step.normalised.phrases if phrase not in step.violating)
        self._sound_parents = {child: phrase for phrase in sound for child in phrase.children}

    def edit(self, change: Change) -> Edit:
        node, kind = change.node, change.kind
        if node is None:
            return self._insertion(change)
        name, span = self._name(node), (node.start, node.end)
        if kind is RELABEL:
            label = (self._view.phrase_label if node.children else self._view.tag_label)(change.label)
            if label == node.label:
                return self._new_function(node, change.label)
            return Edit(kind, node.label, span, label, f"relabel {name} as {some_label(label)}")
        if kind is INFLECT:
            old, new = (dict(self._view.tag_features(label)) for label in (node.source.label, change.label))
            changed = [feature for feature in new if new[feature] != old.get(feature)]
            steps = " and ".join(f"its {feature} from {old.get(feature)} to {new[feature]}" for feature in changed)
            to = "|".join(f"{feature}={new[feature]}" for feature in changed)
            if self._view.kind.is_head(node.source.label) and (phrase := self._sound_parents.get(node)):
                name += f" of the {phrase.label}"  # Else it would read as the head of the violating phrase.
            return Edit(kind, node.label, span, to, f"inflect {name}: change {steps}")
        if kind is DELETE:
            return Edit(kind, node.label, span, None, f"delete {name}")
        assert change.target is not None
        if kind is MOVE:
            return Edit(kind, node.label, span, change.target.label, f"move {name} {self._place(change)}")
        return Edit(kind, node.label, span, change.target.label, f"re-attach {name} to {self._name(change.target)}")

    def _new_function(self, node: Node, label: str) -> Edit:
        """The grammar's labels do not show this change, so the functions are named."""
        old, new = (next(iter(self._view.functions(own)), "none") for own in (node.source.label, label))
        description = f"relabel {self._name(node)}: change its function from {old} to {new}"
        to = new if self._view.kind.marks_heads else label
        return Edit(RELABEL, node.label, (node.start, node.end), to, description)

    def _insertion(self, change: Change) -> Edit:
        target = change.target
        assert target is not None
        at = target.children[change.gap].start if change.gap < len(target.children) else target.end
        description = f"insert {some_label(change.label)} {self._place(change)}"
        return Edit(INSERT, change.label, (at, at), target.label, f"{description}, in {label_in_words(target.label)}")

    def _place(self, change: Change) -> str:
        """By the neighbour that a moved child has passed."""
        assert change.target is not None
        siblings, gap = change.target.children, change.gap
        if gap == len(siblings) or change.node in siblings[:gap]:
            return f"after {self._name(siblings[gap - 1])}"
        return f"before {self._name(siblings[gap])}"

    def _name(self, node: Node) -> str:
        return named(node.label, self._words[node.start : node.end])
