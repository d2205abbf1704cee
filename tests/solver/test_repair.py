from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pgsolver
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.explanation.repair import Repairs
from pgsolver.trees.tree import Tree
from tests import oracle
from tests.random_grammars import PHRASES, TAGS, grammars, trees


def repairs(grammar, text, most=3):
    grammar = grammar if grammar == "teaching" else read_notation(grammar)
    return Repairs(Checker(grammar)).of(pgsolver.Sentence(pgsolver.parse_brackets(text)), most)


class Editable:
    """A tree as lists, and every single edit of it, stated without the product's geometry."""

    def __init__(self, tree, grammar):
        self.labels, self.children, self.parent, self.forms = [], [], {}, []
        self.lexicon = grammar.lexicon or Lexicon({})
        self.add(tree)
        self.phrases = [label for label in grammar.labels if label in grammar.categories]
        self.tags = [label for label in grammar.labels if label not in grammar.categories]

    def add(self, tree):
        node = len(self.labels)
        self.labels.append(tree.label)
        self.forms.append(tree.word)
        self.children.append(None)
        if tree.children:
            self.children[node] = [self.add(child) for child in tree.children]
            self.parent.update(dict.fromkeys(self.children[node], node))
        return node

    def words(self, node):
        return [node] if self.children[node] is None else [w for c in self.children[node] for w in self.words(c)]

    def edits(self):
        """(size, what it uses up, node, new label, new parent, key among the new parent's children)"""
        for node, children in enumerate(self.children):
            known = () if children else self.lexicon.tags(self.forms[node])
            for label in self.phrases if children else [tag for tag in self.tags if not known or tag in known]:
                yield 1, {("label", node)}, node, label, None, None
            for gap in range(len(children) + 1) if children else ():
                yield from ((1, set(), None, tag, node, gap - 0.5) for tag in self.tags)
                yield from ((1, {("place", child)}, child, None, node, gap - 0.5) for child in children)
        for node, parent in self.parent.items():
            yield len(self.words(node)), {("place", node)}, node, None, -1, None
            for step in (-1, 1):
                used = {("place", node), ("boundary", self.words(node)[-1] if step > 0 else self.before(node))}
                beside = self.beside(node, step)
                if beside is None and parent in self.parent:
                    above = self.parent[parent]
                    yield 1, used, node, None, above, self.children[above].index(parent) + step / 4
                    beside = self.beside(parent, step)
                if beside is not None and self.children[beside]:
                    yield 1, used, node, None, beside, -0.75 if step > 0 else len(self.children[beside]) - 0.25

    def before(self, node):
        words = self.words(0)
        return words[words.index(self.words(node)[0]) - 1]

    def beside(self, node, step):
        siblings = self.children[self.parent[node]]
        place = siblings.index(node) + step
        return siblings[place] if 0 <= place < len(siblings) else None

    def applied(self, edits):
        labels = dict(enumerate(self.labels))
        places = {child: (node, key) for node, each in enumerate(self.children) for key, child in enumerate(each or ())}
        for _, _, node, label, parent, key in edits:
            node = len(labels) if node is None else node
            labels[node] = label or labels[node]
            if parent is not None:
                places[node] = parent, key

        def build(node):
            if node >= len(self.children) or self.children[node] is None:
                return Tree(labels[node], word="w")
            below = sorted((key, child) for child, (parent, key) in places.items() if parent == node)
            return Tree(labels[node], [build(child) for _, child in below])

        return build(0)


def smaller_repair(grammar, tree, size, violations=oracle.violations):
    editable = Editable(tree, grammar)
    edits = list(editable.edits())
    for count in range(1, min(size, 3)):
        for chosen in combinations(edits, count):
            if sum(edit[0] for edit in chosen) < size and (count == 1 or chosen[0][1].isdisjoint(chosen[1][1])):
                edited = editable.applied(chosen)
                if all(node.children or node.word for node in edited.walk()) and not violations(grammar, edited):
                    return edited
    return None


@settings(max_examples=120)
@given(grammars(most=10), trees(leaves=4))
def test_repairs_are_valid_and_none_is_smaller(grammar, tree):
    assume(oracle.violations(grammar, tree) and len(list(tree.walk())) <= 8)
    found = Repairs(Checker(grammar)).of(pgsolver.Sentence(tree), 3)
    for repair in found:
        assert not oracle.violations(grammar, repair.tree)
        assert all(node.children or node.word for node in repair.tree.walk())
        if {edit.kind for edit in repair.edits} <= {"relabel", "reattach"}:
            assert repair.tree.words() == tree.words()
    assert [repair.size for repair in found] == sorted(repair.size for repair in found)
    assert len({repair.edits for repair in found}) == len(found)
    assert smaller_repair(grammar, tree, found[0].size if found else 3) is None


@given(grammars(most=10), trees(leaves=4), st.sets(st.tuples(st.sampled_from("uv"), st.sampled_from(TAGS)), min_size=1))
def test_no_word_gets_a_tag_that_it_never_has_and_no_allowed_repair_is_smaller(grammar, tree, entries):
    assume(oracle.violations(grammar, tree) and len(list(tree.walk())) <= 8)
    grammar = replace(grammar, lexicon=Lexicon.from_counts(Counter(entries)))
    found = Repairs(Checker(grammar)).of(pgsolver.Sentence(tree), 3)
    for repair in found:
        assert not oracle.violations(grammar, repair.tree)
        new = set(repair.tree.tagged()) - set(tree.tagged())
        assert all((word, tag) in entries for word, tag in new if grammar.lexicon.tags(word))
    assert smaller_repair(grammar, tree, found[0].size if found else 3) is None


@st.composite
def grammars_with_patterns(draw):
    """The conditions are those that do not depend on which child is the head."""
    labels = st.sampled_from([*TAGS, *PHRASES])
    conditions = st.builds("[{}{}{}]".format, st.sampled_from(["has", "sister"]), st.sampled_from(["=", "!="]), labels)
    statements = st.builds("{}{} {} {}".format, labels, conditions, st.sampled_from(["<", "+-", "=>", "><"]), labels)
    blocks = {name: draw(st.lists(statements, min_size=3, max_size=8, unique=True)) for name in PHRASES}
    return read_notation("format 2\n" + "\n".join(f"{name} {{ {'; '.join(blocks[name])} }}" for name in blocks))


@settings(max_examples=40)
@given(grammars_with_patterns(), trees(leaves=4))
def test_repairs_follow_what_edits_do_to_patterns(grammar, tree):
    checker = Checker(grammar, folding=True)

    def violates(_, edited):
        return checker.analyse([pgsolver.Sentence(edited)])[0].violates

    assume(violates(grammar, tree) and len(list(tree.walk())) <= 7)
    found = Repairs(checker).of(pgsolver.Sentence(tree), 2)
    assert not any(violates(grammar, repair.tree) for repair in found)
    assert smaller_repair(grammar, tree, found[0].size if found else 3, violates) is None


@pytest.mark.parametrize(
    ("text", "edit", "repaired"),
    [
        (
            "(S (NP (NN dog) (DT the)) (VP (VBZ barks)))",
            "move",
            "(S (NP (DT the) (NN dog)) (VP (VBZ barks)))",
        ),
        (
            "(S (PP (DT the) (NN dog)) (VP (VBZ barks)))",
            "relabel",
            "(S (NP (DT the) (NN dog)) (VP (VBZ barks)))",
        ),
        (
            "(S (NP (PRP we)) (VP (VBP run) (. .)))",
            "reattach",
            "(S (NP (PRP we)) (VP (VBP run)) (. .))",
        ),
        ("(S (VP (VBZ barks)))", "insert", "(S (NP (NNS …)) (VP (VBZ barks)))"),
    ],
)
def test_the_repair_that_a_linguist_would_make_comes_first(text, edit, repaired):
    best = repairs("teaching", text)[0]
    assert [each.kind for each in best.edits] == [edit]
    assert pgsolver.to_brackets(best.tree) == repaired
    assert best.proved


def test_what_was_not_edited_stays_as_it_was():
    text = "( (S-1 (NP-SBJ (-NONE- *)) (NP-SBJ (NN dog) (DT the)) (VP (VBZ barks))) (ID x,1))"
    best = repairs("teaching", text)[0]
    assert best.tree == pgsolver.parse_brackets(text.replace("(NN dog) (DT the)", "(DT the) (NN dog)"))


def test_a_repair_may_not_break_the_parent():
    grammar = "S { constituency {X} }\nX { a => b; constituency {a, b} }\nY { constituency {a} }"
    assert all(edit.to != "Y" for repair in repairs(grammar, "(S (X (a u)))") for edit in repair.edits)


def test_several_children_can_be_inserted_side_by_side():
    grammar = "X { obligation a; a => {b, c, d}; a < {b, c, d}; uniqueness a }"
    best = repairs(grammar, "(X (a u))")[0]
    assert (best.size, best.proved, len(best.tree.children)) == (3, True, 4)


def test_a_grammar_that_nothing_satisfies_has_no_repair():
    assert repairs("X { obligation a; a => b; a >< b }", "(X (a u))") == ()


def test_a_sentence_with_many_faults_is_mended_a_phrase_at_a_time():
    text = "(S (NP (PRP we)) (VP (VBD ran) " + "(PP (IN to) (NP (NN dog) (DT the))) " * 7 + "))"
    [repair] = repairs("teaching", text)
    assert (repair.size, repair.proved) == (7, False)
    assert pgsolver.to_brackets(repair.tree) == text.replace("(NN dog) (DT the)", "(DT the) (NN dog)").replace(
        " ))", "))"
    )
