"""The decisions in a bracketed tree: each word's tag, each phrase's label, and where each of them is attached.

The nodes are numbered with the words first, and then the phrases.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pgsolver.plausibility.annotation.decisions import (
    ATTACHMENT,
    LABEL,
    PASSED_OVER,
    TAG,
    TAKEN,
    Decision,
    Proposal,
    Question,
    facts_of,
    roughly,
)
from pgsolver.sources.unknown_words import shape
from pgsolver.trees.edits import REATTACH, RELABEL, Change, Edited
from pgsolver.trees.geometry import Geometry, Reattachment
from pgsolver.trees.nodes import Node
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

_AROUND = "parent grandparent left right p.form p.tag n.form n.tag left.word right.word"
_PHRASE = Question(
    f"rule first last second opening closing functions size hidden {_AROUND}",
    """rule, first, last, first second, first last, opening, opening last, opening rule, rule parent, first parent,
    last parent, parent left right, parent left first, parent right last, functions, functions first, functions parent,
    closing rule, closing parent, left.word first, parent grandparent first, size first parent, p.form first,
    n.form last, rule hidden, p.tag n.tag first, opening parent""",
    {
        "rule opening closing parent functions": "with the same words at its edges",
        "rule parent left functions": "with the same children, parent and left sister",
        "rule parent": "with the same children and parent",
        "rule": "with the same children",
        "first last parent": "with the same first and last child",
    },
)
_TAG = Question(
    f"form ending shape {_AROUND}",
    """form, ending, shape, ending shape p.tag, parent, parent left, parent right, parent left right, form left,
    form right, ending parent, shape parent left, shape parent right, p.tag n.tag, form p.tag, form n.tag, p.form,
    n.form, form p.form, form n.form, parent grandparent left, form parent grandparent, ending p.tag, ending left.word,
    ending parent grandparent, form right.word""",
    {
        "form p.form n.form parent": "with the same three words",
        "form parent left right": "with the same word, parent and sisters",
        "form parent": "with the same word and parent",
        "form": "with the same word",
    },
)
_ATTACHMENT = Question(
    "label word opening functions parent head left right left.word right.word grandparent rule",
    """label parent, label parent left, label parent right, label parent left right, label parent rule,
    label opening parent left, label opening head, label opening left.word parent, label word parent, word head,
    label parent grandparent left right, label functions parent left, label word left right,
    label right.word parent right, label opening parent grandparent, label parent rule grandparent""",
    {
        "label word parent head left right": "with the same words",
        "label opening parent left right": "with the same first word and sisters",
        "label parent left right": "with the same sisters",
    },
)


class BracketScheme:
    """Punctuation is attached by conventions that treebanks do not keep, and is not judged."""

    questions = {LABEL: _PHRASE, TAG: _TAG, ATTACHMENT: _ATTACHMENT}  # noqa: RUF012

    def __init__(self, view: View) -> None:
        self._view = view

    def decisions(self, sentence: Sentence) -> dict[str, list[Decision]]:
        tree = Brackets(sentence, self._view)
        words = len(tree.normalised.words)
        return {
            TAG: [Decision(at, node.label, tree.of_word(node)) for at, node in enumerate(tree.nodes[:words])],
            LABEL: [
                Decision(at, node.label, tree.of_phrase(node)) for at, node in enumerate(tree.nodes[words:], words)
            ],
            ATTACHMENT: [each for at in range(len(tree.nodes)) for each in tree.attachments(at)],
        }

    def changed(self, sentence: Sentence, proposal: Proposal) -> Sentence:
        assert sentence.tree is not None
        tree = Brackets(sentence, self._view)
        node = tree.nodes[proposal.node]
        if proposal.question == ATTACHMENT:
            moved = tree.departures(node)[proposal.target - 1]
            change = Change(REATTACH, node, "", moved.target, moved.gap)
        else:
            # Function tags and indices stay.
            rest = node.source.label.removeprefix(node.label) if node.source.label.startswith(node.label) else ""
            change = Change(RELABEL, node, proposal.value + rest)
        return replace(sentence, tree=Edited(sentence.tree, tree.normalised, [change]).in_word_order())


class Brackets:
    def __init__(self, sentence: Sentence, view: View) -> None:
        self.normalised, self._view = view.normalise(sentence.tree or Tree("")), view
        self.nodes = [*self.normalised.words, *self.normalised.phrases]
        self.geometry, self.heads = Geometry(self.normalised), view.head_words(self.normalised)
        self._forms = [*(key_of(word.source.word or "") for word in self.normalised.words), ""]
        self._tags = [*(word.label for word in self.normalised.words), ""]

    def _word(self, node: Node | None) -> str:
        return self._forms[self.heads.get(node, node).start] if node else ""

    def _label_above(self, node: Node | None) -> str:
        return self.geometry.parents[node].label if node in self.geometry.parents else ""

    def _around(self, node: Node) -> tuple[int, ...]:
        left, right = self.geometry.beside(node, True), self.geometry.beside(node, False)
        return facts_of(
            self._label_above(node), self._label_above(self.geometry.parents.get(node)), _label(left), _label(right),
            self._forms[node.start - 1], self._tags[node.start - 1], self._forms[node.end], self._tags[node.end],
            self._forms[left.end - 1] if left else "", self._forms[right.start] if right else "",
        )  # fmt: skip

    def of_word(self, word: Node) -> tuple[int, ...]:
        form = self._forms[word.start]
        return facts_of(form, form[-3:], shape(word.source.word or "_")) + self._around(word)

    def of_phrase(self, phrase: Node) -> tuple[int, ...]:
        labels = [child.label for child in phrase.children if not self._view.tagset.is_punctuation(child.label)] or [""]
        hidden = len(phrase.source.children) - len(phrase.children)
        own = facts_of(
            " ".join(labels), labels[0], labels[-1], "".join(labels[1:2]), self._forms[phrase.start],
            self._forms[phrase.end - 1], self._functions(phrase), roughly(phrase.end - phrase.start), hidden,
        )  # fmt: skip
        return own + self._around(phrase)

    def _functions(self, node: Node) -> str:
        return " ".join(self._view.functions(node.source.label)) if node.children else ""

    def departures(self, node: Node) -> list[Reattachment]:
        """A phrase keeps a child, and does not become a mere bracket around one phrase."""
        parent = self.geometry.parents.get(node)
        if parent is None or len(parent.children) < 2 or self._view.tagset.is_punctuation(node.label):
            return []
        rest = [each for each in parent.children if each is not node]
        return [] if len(rest) == 1 and rest[0].label == parent.label else list(self.geometry.departures(node))

    def attachments(self, number: int) -> Iterator[Decision]:
        """A `target` counts the node's departures from 1."""
        node = self.nodes[number]
        if not (departures := self.departures(node)):
            return
        parent = self.geometry.parents[node]
        place = parent.children.index(node)
        yield Decision(number, TAKEN, self._among(node, parent, parent.children[:place], parent.children[place + 1 :]))
        for target, each in enumerate(departures, 1):
            sisters = each.target.children[: each.gap], each.target.children[each.gap :]
            yield Decision(number, PASSED_OVER, self._among(node, each.target, *sisters), target)

    def _among(self, node: Node, parent: Node, before: Sequence[Node], after: Sequence[Node]) -> tuple[int, ...]:
        left, right = before[-1] if before else None, after[0] if after else None
        # The parent's own head might be this node, so its first other word stands for it.
        head = next((each for each in (*before, *after) if not each.children), left or right)
        rule = " ".join([*map(_label, before), "_", *map(_label, after)])
        return facts_of(
            node.label, self._word(node), self._forms[node.start], self._functions(node), parent.label,
            self._edge_word(head, node), _label(left), _label(right), self._edge_word(left, node),
            self._edge_word(right, node), self._label_above(parent), rule,
        )  # fmt: skip

    def _edge_word(self, sister: Node | None, node: Node) -> str:
        """The sister's word nearest to the node, which the sister may hold at present."""
        if sister is None:
            return ""
        return self._forms[
            min(sister.end, node.start) - 1 if sister.start < node.start else max(sister.start, node.end)
        ]


def _label(node: Node | None) -> str:
    return node.label if node else ""
