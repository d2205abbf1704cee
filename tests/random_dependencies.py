"""Random dependency trees, most of them non-projective."""

from hypothesis import strategies as st

from pgsolver.trees.dependencies import DependencyTree, Token


def tree_with(heads, relations=None, tags=None):
    relations = relations or ["dep" if head else "root" for head in heads]
    tags = tags or ["X"] * len(heads)
    rows = enumerate(zip(heads, relations, tags, strict=True), 1)
    return DependencyTree(tuple(Token(f"w{i}", upos=tag, head=head, relation=name) for i, (head, name, tag) in rows))


@st.composite
def dependency_trees(draw, most_words=9, relations=("a", "b", "c")):
    """Trees with one root. With `relations` None, every arc has a relation of its own."""
    order = draw(st.permutations(range(1, draw(st.integers(1, most_words)) + 1)))
    heads, names = [0] * len(order), ["root"] * len(order)
    for index, word in enumerate(order[1:], 1):
        heads[word - 1] = order[draw(st.integers(0, index - 1))]
        names[word - 1] = draw(st.sampled_from(relations)) if relations else f"r{word}"
    return tree_with(heads, names)
