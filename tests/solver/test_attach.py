"""The choice among arcs, against enumeration of the trees and the verdicts on each."""

import random
from itertools import product

import pytest

from pgsolver.formats.labels.tagsets import load_tagset
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import Condition, Pattern
from pgsolver.grammar.properties import SET_TYPES, Property, PropertyType
from pgsolver.solver.arc_graph import ArcGraph
from pgsolver.solver.attach import ArcViolations, Attachment, Attachments, choose_arcs
from pgsolver.solver.circuit import Circuit
from pgsolver.solver.objective import Objective, Violations
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.tasks.parsing.demands import with_attachments
from pgsolver.trees.arcs import Arc, best_arcs, is_tree, with_chosen
from pgsolver.trees.dependencies import DependencyTree, Token, word_labels
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

TAGS, RELATIONS, FORMS = ["NOUN", "VERB"], ["nsubj", "obl", "obl:arg"], ["ab", "abc", "d"]


def problem(seed):
    """A tagged sentence, candidates that hold a tree, and a grammar with every type and every kind of condition."""
    chance = random.Random(seed)
    numbers = ["Number=Sing", "Number=Plur", "_"]
    tokens = [
        Token(chance.choice(FORMS), chance.choice(["_", "d"]), chance.choice(TAGS), "_", chance.choice(numbers))
        for _ in range(chance.randint(2, 4))
    ]
    words = range(1, len(tokens) + 1)
    keys = {(word, word - 1, "nsubj" if word > 1 else "root") for word in words}
    for word, head in product(words, [0, *words]):
        if word != head and chance.random() < 0.6:
            keys |= {(word, head, chance.choice(RELATIONS) if head else "root") for _ in range(2)}
    arcs = [Arc(*key, chance.randint(0, 100) / 100) for key in sorted(keys)]
    view = View(load_tagset("ud"), chance.choice(["min", "min", "default", "max"]))
    spelt = [word_labels(token, relation) for token in tokens for relation in RELATIONS]
    labels = sorted({view.tag_label(label) for own in spelt for label in own})
    values = {
        "number": ["Sing", "Plur"], "word": FORMS, "lemma": FORMS, "start": FORMS, "with": FORMS, "pos": TAGS,
        "side": ["before", "after", "head"], "function": [*RELATIONS, "root"], "has": labels + RELATIONS,
        "sister": labels,
    }  # fmt: skip

    def end():
        name = chance.choice(list(values))
        condition = Condition(name, (chance.choice(values[name]),), chance.random() < 0.3)
        return chance.choice([chance.choice(labels), Pattern(chance.sample(labels, chance.randint(0, 1)), [condition])])

    def properties(category):
        for kind in [*PropertyType, *PropertyType]:
            if kind in SET_TYPES:
                yield Property(category, kind, members=tuple(chance.sample(labels, len(labels) - 1)))
            elif kind == "uniqueness":
                yield Property(category, kind, end())
            elif (source := end()) != (target := end()):
                yield Property(category, kind, source, target, feature="number" * (kind == "agreement"))

    categories = {name: Category(name, tuple({prop.key: prop for prop in properties(name)}.values())) for name in TAGS}
    checker = SentenceCharacterizer(Grammar(categories, view), folding=True)
    return chance, DependencyTree(tuple(tokens)), arcs, checker


def all_trees(arcs):
    rivals = [[arc for arc in arcs if arc.dependent == word] for word in sorted({arc.dependent for arc in arcs})]
    return list(filter(is_tree, product(*rivals)))


@pytest.mark.parametrize("seed", range(60))
def test_the_encoding_over_arcs_gives_the_verdicts_on_each_tree(seed):
    chance, sentence, arcs, checker = problem(seed)
    graph, violations = ArcGraph(Circuit(), arcs), ArcViolations(checker, lambda prop: 1, sentence)
    faults = [
        (word, prop)
        for word, token in enumerate(sentence.tokens, 1)
        for prop in checker.grammar.categories[token.upos].properties
    ]
    literals = {fault: violations.literal(graph, fault) for fault in faults}
    for tree in chance.choices(all_trees(arcs), k=8):
        outcome = graph.circuit.solve(assume=[graph.chosen[arc] for arc in tree])
        assert {fault for fault, literal in literals.items() if outcome[literal]} == set(violations.incurred(tree))


@pytest.mark.parametrize("seed", range(60))
def test_the_best_trees_are_those_of_enumeration(seed):
    chance, sentence, arcs, checker = problem(seed)
    hard = set(chance.sample(list(checker.grammar.properties()), seed % 4))
    wanted, unwanted = (Attachment(arc.head, arc.dependent, arc.relation) for arc in chance.choices(arcs, k=2))
    demands = Attachments([wanted._replace(relation=None)] * (seed % 2), [unwanted] * (seed % 3 == 0))

    def value(tree):
        [analysis] = checker.analyse([Sentence.of(with_chosen(sentence, tree))])
        violated = [prop for _, prop in analysis.violations()]
        unmet = sum(prop in hard for prop in violated)
        unmet += sum(tree[arc.dependent - 1].head != arc.head for arc in demands.required)
        unmet += sum(any(map(arc.matches, tree)) for arc in demands.forbidden)
        return -unmet, sum(arc.score for arc in tree) - 0.1 * sum(prop.weight for prop in violated if prop not in hard)

    ranked, count = sorted(map(value, all_trees(arcs)), reverse=True), chance.choice([1, 4])
    cost = Violations(checker.characterizer, 0.1, hard).cost
    choice = choose_arcs(arcs, Objective([demands, ArcViolations(checker, cost, sentence)]), count, work=10)
    expected = [score for unmet, score in ranked[:count] if unmet == ranked[0][0]]
    assert choice.proved
    assert [found.score for found in choice.solutions] == pytest.approx(expected, abs=1e-3)
    assert {len(found.unmet) for found in choice.solutions} == {-ranked[0][0]}
    assert len({found.tree for found in choice.solutions}) == len(expected)


@pytest.mark.parametrize("seed", range(60))
def test_the_spanning_tree_is_the_best_of_enumeration(seed):
    _, _, arcs, _ = problem(seed)
    assert is_tree(found := best_arcs(arcs))
    best = max(sum(arc.score for arc in tree) for tree in all_trees(arcs))
    assert sum(arc.score for arc in found) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(20))
def test_any_one_arc_can_be_required_or_forbidden_though_only_one_tree_is_offered(seed):
    _, sentence, arcs, _ = problem(seed)
    own, length = best_arcs(arcs), len(sentence.tokens)
    pairs = [Attachment(head, word) for word in range(1, length + 1) for head in range(length + 1) if head != word]
    for demands in [Attachments([pair]) for pair in pairs] + [Attachments((), [pair]) for pair in pairs]:
        offered, fallback = with_attachments(own, demands, length)
        [found] = choose_arcs(offered, Objective([demands]), fallback=fallback).solutions
        assert (is_tree(found.tree), found.unmet) == (True, ()), demands
