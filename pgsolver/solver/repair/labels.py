"""The labels that a repair may give: no tag that a word never has, and no category or relation that does not suit."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from pgsolver.grammar.glosses import PARTS_OF_SPEECH
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.grammar.patterns import FUNCTION
from pgsolver.grammar.relabelling import Relabelling, Variant
from pgsolver.solver.repair.usage import Usage
from pgsolver.trees.dependencies import split_label, universal
from pgsolver.trees.edits import INFLECT, RELABEL
from pgsolver.trees.nodes import Node
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_UNLIKELY = 30  # This cost only ranks edits of one kind.
_UNATTESTED = 80  # This one puts a new category behind a move.
_MISTAGGED = 150  # A word's tag that it never has is the first thing to change.
_SLIP = 0.002  # A tag with a smaller share of a word's occurrences is taken for an annotator's slip.

# The parts of speech that usually bear each relation of Universal Dependencies, whatever the language.
_BEARERS = {
    relation: tags.split()
    for relations, tags in {
        "nsubj obj iobj obl nmod appos vocative dislocated": "NOUN PROPN PRON NUM SYM ADJ X",
        "csubj ccomp xcomp advcl acl parataxis": "VERB ADJ NOUN PROPN",
        "conj": "NOUN PROPN PRON NUM SYM ADJ X VERB ADV", "compound flat": "NOUN PROPN NUM ADJ X",
        "amod": "ADJ VERB", "advmod": "ADV PART", "nummod": "NUM", "det": "DET", "expl": "PRON", "aux cop": "AUX",
        "case mark": "ADP SCONJ PART", "cc": "CCONJ", "discourse": "INTJ PART SYM", "punct": "PUNCT",
        "fixed": "ADP SCONJ PART ADV DET PRON NOUN",
        "root dep orphan goeswith reparandum list": "",  # These would only put the word out of the grammar's reach.
    }.items()
    for relation in relations.split()
}  # fmt: skip
_UNIVERSAL_TAGS = {*PARTS_OF_SPEECH, "X"}
_CONTROLLERS = ("NOUN", "PROPN", "PRON")  # Other words agree with these.


class KnownWords(NamedTuple):
    """A lexicon, with the view under which its words were counted."""

    lexicon: Lexicon
    view: View

    def tags(self, word: str) -> dict[str, int]:
        """The word's tags with their counts, less the slips."""
        tags = self.lexicon.tags(word)
        return {tag: count for tag, count in tags.items() if count >= _SLIP * sum(tags.values())}


class SuitableLabels:
    """Narrows and ranks what a `relabelling` offers for one sentence, in which some features may be `disagreeing`.

    Of the `known` words, the first lexicon that has a word speaks for it.
    """

    def __init__(
        self, relabelling: Relabelling, usage: Usage, known: Sequence[KnownWords], disagreeing: Collection[str]
    ) -> None:
        self.relabelling, self.usage = relabelling, usage
        self._view = relabelling.view
        self._known = known
        self._disagreeing = disagreeing

    def variants(self, node: Node, words: Sequence[Node]) -> list[Variant]:
        """What a node may become, beginning with what it is."""
        offered = self.relabelling.variants(node, words)
        costs = ((variant, self._cost(node, variant)) for variant in (*offered, *self._by_function(node, offered[0])))
        return [variant._replace(cost=variant.cost + cost) for variant, cost in costs if cost is not None]

    def insertions(self) -> Iterator[tuple[str, int]]:
        """The labels that a new child may have, each with a cost that grows with its rarity."""
        for label, cost in self.relabelling.label_costs.items():
            if not self._is_category_as_relation(self.relabelling.tree_label(label)):
                yield label, cost

    def _by_function(self, node: Node, unchanged: Variant) -> Iterator[Variant]:
        """The node with another function, or none, where only the grammar's patterns see the difference."""
        view, old = self._view, node.source.label
        names = sorted(name for feature, name in self.relabelling.grammar.tested if feature == FUNCTION)
        if not names or not view.functions(old):
            return
        if view.kind.marks_heads:
            relation = split_label(old)[1]
            labels = [old.replace(f"/{relation}", f"/{name}", 1) for name in (universal(relation), *names)]
        else:
            labels = [node.label, *(f"{node.label}-{name}" for name in names)]
        seen_as = view.phrase_label if node.children else view.tag_label
        for rank, label in enumerate(dict.fromkeys(labels)):
            if seen_as(label) == node.label and view.functions(label) != view.functions(old):
                yield unchanged._replace(label=label, kind=RELABEL, size=1, cost=min(rank, 1))

    def _cost(self, node: Node, variant: Variant) -> int | None:
        """None if the variant does not suit the node."""
        view = self._view
        if variant.kind is INFLECT:
            changed = set(view.tag_features(variant.label)) - set(view.tag_features(node.source.label))
            is_evasive = not any(feature in self._disagreeing for feature, _ in changed)
            return (_UNLIKELY // 3) * (2 * is_evasive + (view.category(node) in _CONTROLLERS))
        if variant.kind is not RELABEL:
            return 0
        if view.kind.marks_heads and not _can_bear(variant.label, node.source.label):
            return None
        if self._is_category_as_relation(variant.label):
            return None
        if variant.seen == node.label:
            return 0
        if node.children:
            return 0 if view.kind.words_are_phrases else self._category_cost(node, variant.category)
        if part_of_speech(variant.label, view) == view.category(node):
            return 0
        return self._tag_cost(node, variant.label)

    def _is_category_as_relation(self, label: str) -> bool:
        """A dependency grammar's labels include its categories, which are parts of speech and no relations."""
        return self._view.kind.marks_heads and split_label(label)[1] in self.relabelling.grammar.categories

    def _category_cost(self, phrase: Node, category: str) -> int | None:
        """The children must suit the category, as they are or under other tags that their words have."""
        usage, children = self.usage, tuple(child.label for child in phrase.children)
        if not usage.could_form(list(map(self._possible_labels, phrase.children)), category):
            return None
        if usage.is_far_fetched(children, category):
            return None
        return 0 if usage.is_attested(children, category) else _UNATTESTED

    def _possible_labels(self, node: Node) -> set[str]:
        tags = () if node.children else (tag for known in self._known for tag in known.tags(node.source.word or ""))
        return {node.label, *map(self._view.tag_label, tags)}

    def _tag_cost(self, leaf: Node, label: str) -> int | None:
        """A tag costs the less, the more often the word has it."""
        word = leaf.source.word or ""
        for known in self._known:
            if tags := known.tags(word):
                new, old = (self._share(tags, known.view, tagged) for tagged in (label, leaf.source.label))
                return round(_UNLIKELY * (1 - new)) - _MISTAGGED * (not old) if new else None
        is_closed = any(part_of_speech(label, view) in lexicon.closed_tags for lexicon, view in self._known)
        is_false_mark = self._view.tagset.is_punctuation(label) and word.isalnum()
        return None if is_closed or is_false_mark else _UNLIKELY

    def _share(self, tags: dict[str, int], counted_under: View, label: str) -> float:
        """How much of a word's occurrences had this label's tag. Either of the two views may be the coarser."""
        ours, theirs = part_of_speech(label, self._view), part_of_speech(label, counted_under)
        alike = (tag for tag in tags if tag == theirs or part_of_speech(tag, self._view) == ours)
        return sum(tags[tag] for tag in alike) / sum(tags.values())


def part_of_speech(label: str, view: View) -> str:
    """What the view sees as the category of a word with this label."""
    return view.category(Node(view.tag_label(label), (), 0, 1, Tree(label)))


def _can_bear(label: str, old: str) -> bool:
    """Whether a dependent's part of speech suits its new relation. Other annotation schemes are not judged."""
    tag, relation, _ = split_label(label)
    if split_label(old)[1] == "root":
        return False
    return tag not in _UNIVERSAL_TAGS or tag in _BEARERS.get(universal(relation), [tag])
