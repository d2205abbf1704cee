"""From a dependency tree to the transitions that build it."""

from collections import Counter

from pgsolver.sources.transition.system import (
    LEFT_DEPENDENT,
    LEFT_HEAD,
    PUT,
    RIGHT_DEPENDENT,
    RIGHT_HEAD,
    Configuration,
    Move,
    Transition,
    Valence,
)
from pgsolver.trees.dependencies import DependencyTree, projective_heads


def to_transitions(tree: DependencyTree) -> list[Transition]:
    """Valences first, then distant arcs, then local arcs to the left, and to the right once a word is complete.

    A crossing arc's anchor is its dependent's nearest projective ancestor. Roots are left on the stack.
    """
    heads = [0, *tree.heads]
    local_heads = [0, *projective_heads(tree.heads)]
    valences = _valences(tree, local_heads)
    missing = Counter(local_heads)
    configuration = Configuration(len(tree.tokens))
    transitions = []

    def attach(move: Move, word: int) -> Transition:
        missing[local_heads[word]] -= 1
        return Transition(move, tree.tokens[word - 1].relation, anchor=local_heads[word] != heads[word])

    while configuration.buffer:
        front = configuration.buffer[-1]
        top = configuration.stack[-1] if configuration.stack else None
        if front == configuration.current and front in valences:
            transition = Transition(Move.PUT_POTENTIAL, valences=valences[front])
        elif distant := configuration.distant_transition():
            transition = distant
        elif top and local_heads[top] == front:
            transition = attach(Move.LOCAL_LEFT, top)
        elif local_heads[front] == top and not missing[front]:
            transition = attach(Move.LOCAL_RIGHT, front)
        else:
            transition = PUT
        configuration.apply(transition)
        transitions.append(transition)
    return transitions


def is_expressible(tree: DependencyTree) -> bool:
    """Whether the tree's transitions rebuild it.

    They do unless two crossing arcs of the same relation and direction cross each other: first-available pairing
    nests them instead.
    """
    rebuilt = Configuration(len(tree.tokens), to_transitions(tree)).attachments()
    return rebuilt == (tree.heads, [token.relation if token.head else "" for token in tree.tokens])


def _valences(tree: DependencyTree, local_heads: list[int]) -> dict[int, tuple[Valence, ...]]:
    """The valences of each word that has any. Those that end an arc come first, or a word would pair with itself."""
    found: dict[int, list[Valence]] = {}
    for word, (token, head) in enumerate(zip(tree.tokens, tree.heads, strict=True), 1):
        if head != local_heads[word]:
            on_dependent, on_head = (LEFT_DEPENDENT, LEFT_HEAD) if word < head else (RIGHT_DEPENDENT, RIGHT_HEAD)
            found.setdefault(word, []).append(Valence(on_dependent, token.relation))
            found.setdefault(head, []).append(Valence(on_head, token.relation))
    return {
        word: tuple(sorted(valences, key=lambda valence: (valence.opener is None, valence)))
        for word, valences in found.items()
    }
