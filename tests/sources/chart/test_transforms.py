import pytest

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.brackets import parse_brackets, to_brackets
from pgsolver.formats.treebanks.reading import read_sentences
from pgsolver.sources.chart.splits import NAMES, annotation, split_names
from pgsolver.sources.chart.transforms import Binarise, CollapseUnaries, Pipeline, Split, constituents
from pgsolver.sources.chart.treebank import flatten
from pgsolver.trees.tree import WORD, Tree
from pgsolver.trees.view import View
from tests.small_treebanks import ENGLISH, PENN, random_treebank


def to_tree(nodes):
    """The constituents as they stand, marks and partial phrases showing in the labels."""
    built = {}
    for node in nodes:
        label = "@" * node.partial + node.label + "".join(f"^{name}={value}" for name, value in node.marks)
        label = "+".join([*(upper.label for upper in reversed(node.above)), label])
        children = [built.pop(child) for child in node.children]
        built[node] = Tree(label, children) if children else Tree(label, word=node.word, kind=WORD)
    return built[nodes[-1]]


FREQUENT = {"the", "saw", "with", "x"}
EVERYTHING = Pipeline([annotation(NAMES, 2, FREQUENT), CollapseUnaries()])
TRANSFORMS = {
    **{name: annotation([name], frequent=FREQUENT) for name in NAMES},
    **{f"history {order}": Binarise(order) for order in (0, 1, 3)},
    "unaries": CollapseUnaries(),
    "everything": EVERYTHING,
}


def undo(transform, nodes):
    """The inverse of each transform, which shows that it loses nothing."""
    match transform:
        case Pipeline():
            for step in reversed(transform.steps):
                nodes = undo(step, nodes)
            return nodes
        case Split():
            for node in nodes:
                node.marks = tuple(mark for mark in node.marks if mark[0] != transform.name)
            return nodes
        case Binarise():
            for node in nodes:
                if node.children and (inner := node.children[node.head]).partial:
                    node.children = node.children[: node.head] + inner.children + node.children[node.head + 1 :]
                    node.head += inner.head
            return [node for node in nodes if not node.partial]
    restored, highest = [], {}
    for node in nodes:
        node.children = tuple(highest[child] for child in node.children)
        restored += (node, *node.above)
        highest[node], node.above = restored[-1], ()
    return restored


def assert_undoes(transform, tree, view):
    before = constituents(tree, view)
    after = undo(transform, transform.apply(constituents(tree, view)))
    assert to_tree(after) == view.tree(tree)
    assert [node.head for node in after] == [node.head for node in before]
    assert all(one.source is other.source for one, other in zip(after[:-1], before, strict=False))


@pytest.mark.parametrize("name", TRANSFORMS)
def test_a_transform_changes_something_and_undoes_exactly(name):
    transform = TRANSFORMS[name]
    for tree in ENGLISH + random_treebank(0, 40):
        assert_undoes(transform, tree, PENN)
    changed = [to_tree(transform.apply(constituents(tree, PENN))) for tree in ENGLISH]
    assert changed != [PENN.tree(tree) for tree in ENGLISH]
    assert name not in NAMES or any(f"^{name}=" in repr(tree) for tree in changed)


def test_everything_undoes_on_a_real_treebank(corpora):
    for sentence in read_sentences([min((corpora / "craft/dev").iterdir())]):
        assert_undoes(EVERYTHING, sentence.tree, PENN)


def test_depth_is_no_limit():
    tree = Tree("NN", word="deep")
    for level in range(2000):
        tree = Tree("NP", [tree, Tree("NN", word="x"), Tree("NN", word="y")][: 1 + level % 3])
    assert_undoes(EVERYTHING, tree, PENN)


def test_binarisation_goes_from_the_head_to_the_right_and_then_to_the_left():
    tree = parse_brackets("(VP (RB a) (VBD b) (NN c) (RB d))")
    assert to_brackets(to_tree(Binarise(1).apply(constituents(tree, PENN)))) == (
        "(TOP (VP (RB a) (@VP^side=right^sister1=RB (@VP^side=right^sister1=NN (VBD b) (NN c)) (RB d))))"
    )


def test_marks_come_from_the_original_tree():
    marked = repr(to_tree(annotation(["function", "gap"]).apply(constituents(ENGLISH[3], PENN))))
    assert "(NP^function=SBJ (PRP we))" in marked
    assert "(S^gap=empty (VP (VBG running)))" in marked


def test_partial_lexicalisation_marks_the_named_categories_only():
    marked = repr(to_tree(annotation(["head-word"], 0, FREQUENT, ["PP"]).apply(constituents(ENGLISH[1], PENN))))
    assert marked.count("^") == marked.count("PP^head-word=with") == 1


def test_a_view_that_keeps_empty_elements_still_loses_them():
    assert to_tree(constituents(ENGLISH[3], View(PENN.tagset, keep_empty=True))) == PENN.tree(ENGLISH[3])


def test_bad_input_is_explained():
    with pytest.raises(PgsolverError, match="did you mean 'parent'"):
        split_names("word,parents")
    with pytest.raises(PgsolverError, match="no tree with a word"):
        flatten([parse_brackets("(S (-NONE- *))")], PENN, Binarise())
