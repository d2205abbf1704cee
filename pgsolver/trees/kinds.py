"""What differs between phrase structure and dependencies, once both are read as trees of phrases."""

from collections.abc import Callable, Hashable, Sequence

from pgsolver.trees.dependencies import HEAD, from_phrases, split_label, universal
from pgsolver.trees.labels.hierarchy import Hierarchy
from pgsolver.trees.nodes import Node, Normalised
from pgsolver.trees.tree import Tree

Keys = dict[Node, Hashable]  # The nodes of two trees match when their keys are equal.
Projection = Callable[[str], str]

# The relations of Universal Dependencies that words of one shape can have.
_KIN = (
    {"nsubj", "obj", "iobj"}, {"obl", "nmod"}, {"csubj", "ccomp", "xcomp", "advcl", "acl"}, {"aux", "cop"},
    {"case", "mark"}, {"amod", "advmod", "nummod", "det"}, {"compound", "flat", "appos", "fixed"},
)  # fmt: skip


class TreeKind:
    """Phrase structure: labels name categories, and head rules find the heads."""

    name = "phrase-structure"
    marks_heads = False
    words_are_phrases = False  # A word cannot stand where a phrase is asked for.

    def __reduce__(self) -> str:
        return "DEPENDENCIES" if self is DEPENDENCIES else "PHRASE_STRUCTURE"

    def is_head(self, label: str) -> bool:
        """Whether the label marks the head word of its phrase."""
        return False

    def category(self, node: Node, category_label: Projection) -> str:
        """What a node is in itself, whatever it is to its parent."""
        return node.label

    def functions(self, label: str, hierarchy: Hierarchy) -> tuple[str, ...]:
        return hierarchy.analyse_either(label).functions

    def introducer(self, phrase: Node, head: Node) -> Node | None:
        """The word after which a phrase is named, such as a preposition."""
        return head if len(phrase.children) > 1 and phrase.children[0] is head else None

    def tree_label(self, seen: str, old: str, tag_label: Projection) -> str:
        """A label in place of `old` that a grammar sees as `seen`."""
        return seen

    def are_akin(self, label: str, other: str) -> bool:
        """Whether an annotator might take one function for the other."""
        return True

    def node_keys(self, tree: Normalised, words: Sequence[Hashable], features: bool = False) -> Keys:
        """The nodes that a drawing shows. `words` has what identifies each word."""
        return {node: (node.label, words[node.start : node.end]) for node in (*tree.words, *tree.phrases)}

    def arc_keys(self, tree: Tree, normalised: Normalised, words: Sequence[Hashable]) -> Keys:
        """The arcs that a drawing shows, each under its dependent."""
        return {}


class _Dependencies(TreeKind):
    """Labels are those of `to_phrases`: a part of speech with a relation, or with the mark of the head."""

    name = "dependency"
    marks_heads = True
    words_are_phrases = True

    def is_head(self, label: str) -> bool:
        return HEAD in (label, split_label(label)[1])

    def category(self, node: Node, category_label: Projection) -> str:
        return category_label(node.source.label)

    def functions(self, label: str, hierarchy: Hierarchy) -> tuple[str, ...]:
        relation = split_label(label)[1]
        return () if relation == HEAD else tuple(dict.fromkeys((relation, universal(relation))))

    def introducer(self, phrase: Node, head: Node) -> Node | None:
        first = phrase.children[0] if len(phrase.children) > 1 else head
        return None if first is head or first.children else first

    def tree_label(self, seen: str, old: str, tag_label: Projection) -> str:
        upos, relation, features = split_label(old)
        annotation = "" if features == "_" else f"##{features}##"
        spellings = (f"{upos}/{seen}{annotation}", f"{seen}/{relation}{annotation}")
        fitting = (label for label in spellings if "/" not in seen and tag_label(label) == seen)
        return next(fitting, seen if "##" in seen else seen + annotation)

    def are_akin(self, label: str, other: str) -> bool:
        relations = {universal(split_label(each)[1]) for each in (label, other)}
        return len(relations) == 1 or any(relations <= kin for kin in _KIN)

    def node_keys(self, tree: Normalised, words: Sequence[Hashable], features: bool = False) -> Keys:
        labels = {node: split_label(node.source.label) for node in tree.words}
        return {node: (words[node.start], tag, features and marked) for node, (tag, _, marked) in labels.items()}

    def arc_keys(self, tree: Tree, normalised: Normalised, words: Sequence[Hashable]) -> Keys:
        return {
            node: (words[node.start], token.relation, words[token.head - 1] if token.head else None)
            for node, token in zip(normalised.words, from_phrases(tree).tokens, strict=True)
        }


PHRASE_STRUCTURE, DEPENDENCIES = TreeKind(), _Dependencies()
