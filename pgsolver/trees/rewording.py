"""Changes to the words of a dependency tree that keep its arcs: to damage a sentence, or to undo a repair."""

from collections.abc import Collection, Sequence

from pgsolver.trees.dependencies import DependencyTree, Token, dependents_of, universal
from pgsolver.trees.walks import preorder

# These two relations of Universal Dependencies mark a word said twice, and a dependent whose head is left out.
REPEATED, ORPHAN = "reparandum", "orphan"
_PROMOTED = ("aux", "cop", "nsubj", "obj", "xcomp", "ccomp", "obl", "advmod", "advcl")
_FUNCTION_WORDS = ("aux", "cop", "mark", "cc", "punct", "case", "det", "conj", "parataxis", "discourse")


def subtree(tree: DependencyTree, place: int) -> list[int]:
    """The places, from 0, of a word and all that depends on it."""
    return sorted(word - 1 for word in preorder([place + 1], dependents_of(tree.heads).__getitem__))


def reordered(tree: DependencyTree, places: Sequence[int]) -> DependencyTree:
    """The words at these places, in this order. Their heads must be among them."""
    numbers = {0: 0} | {place + 1: number for number, place in enumerate(places, 1)}
    return DependencyTree(tuple(tree.tokens[at]._replace(head=numbers[tree.tokens[at].head or 0]) for at in places))


def replaced(tree: DependencyTree, place: int, token: Token) -> DependencyTree:
    old = tree.tokens[place]
    new = token._replace(head=old.head, relation=old.relation)
    return DependencyTree((*tree.tokens[:place], new, *tree.tokens[place + 1 :]))


def with_word(tree: DependencyTree, place: int, token: Token) -> DependencyTree:
    """With one more word at `place`. Its head is counted as in the tree without it."""
    count = len(tree.tokens)
    return reordered(DependencyTree((*tree.tokens, token)), [*range(place), count, *range(place, count)])


def doubled(tree: DependencyTree, place: int) -> DependencyTree:
    return with_word(tree, place, tree.tokens[place]._replace(head=place + 1, relation=REPEATED))


def without(tree: DependencyTree, places: Collection[int]) -> DependencyTree:
    """Without some words. As in an ellipsis, a dependent of each takes its place, and the others become orphans."""
    tokens = list(tree.tokens)
    for place in places:
        own = [at for at, token in enumerate(tokens) if token.head == place + 1 and at not in places]
        if not own:
            continue
        heir = min(own, key=lambda at: _rank(tokens[at]))
        is_auxiliary = universal(tokens[heir].relation) in ("aux", "cop")
        for at in own:
            keeps = is_auxiliary or universal(tokens[at].relation) in _FUNCTION_WORDS
            tokens[at] = tokens[at]._replace(head=heir + 1, relation=tokens[at].relation if keeps else ORPHAN)
        tokens[heir] = tokens[heir]._replace(head=tokens[place].head, relation=tokens[place].relation)
    return reordered(DependencyTree(tuple(tokens)), [at for at in range(len(tokens)) if at not in places])


def _rank(token: Token) -> int:
    relation = universal(token.relation)
    return _PROMOTED.index(relation) if relation in _PROMOTED else len(_PROMOTED) + (relation == "punct")
