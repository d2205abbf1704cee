"""Dependency trees, with everything that a CoNLL-U sentence holds, and their reading as phrases."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from pgsolver.errors import PgsolverError
from pgsolver.trees.tree import PHRASE, WORD, WRAPPERS, Tree
from pgsolver.trees.walks import preorder

# What stands for the relation in the label of a phrase's own head word.
HEAD = "head"
_VERDICT_KEYS = ("PgEvaluated=", "PgViolated=", "PgUndescribed=")


class Token(NamedTuple):
    """One word. `head` counts words from 1, with 0 for the root and None where the sentence is not parsed."""

    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    features: str = "_"
    head: int | None = None
    relation: str = "_"
    enhanced: str = "_"
    misc: str = "_"

    @property
    def tag(self) -> str:
        """The part of speech. Many treebanks have only tags of their own, in XPOS."""
        return self.xpos if self.upos == "_" else self.upos


@dataclass(frozen=True, slots=True)
class DependencyTree:
    """`other_lines` are comments, multiword tokens and empty nodes, each after the number of words before it."""

    tokens: tuple[Token, ...]
    other_lines: tuple[tuple[int, str], ...] = ()

    @property
    def is_parsed(self) -> bool:
        """Whether there are words, and each has a head."""
        return bool(self.tokens) and all(token.head is not None for token in self.tokens)

    @property
    def heads(self) -> list[int]:
        """The head of each word; a word without one counts as a root."""
        return [token.head or 0 for token in self.tokens]

    def with_arcs(self, heads: Iterable[int], relations: Iterable[str]) -> DependencyTree:
        """The same sentence with other heads and relations."""
        tokens = [
            token._replace(head=head, relation=relation)
            for token, head, relation in zip(self.tokens, heads, relations, strict=True)
        ]
        return DependencyTree(tuple(tokens), self.other_lines)


def with_token_at(tree: DependencyTree, place: int, token: Token) -> DependencyTree:
    """The same sentence with another word at a place, counted from 0."""
    return DependencyTree((*tree.tokens[:place], token, *tree.tokens[place + 1 :]), tree.other_lines)


def dependents_of(heads: Sequence[int]) -> list[list[int]]:
    """The dependents of the root, at index 0, and of each word, in word order."""
    dependents: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        dependents[head].append(word)
    return dependents


def _top_down(dependents: list[list[int]]) -> list[int]:
    """The root and the words under it, depth first, so that each subtree is a run."""
    return list(preorder([0], dependents.__getitem__))


def find_cycle(heads: Sequence[int]) -> list[int]:
    """Words that lead back to themselves, each followed by its head and the earliest first; empty for a tree."""
    rooted = set(_top_down(dependents_of(heads)))
    if len(rooted) > len(heads):
        return []
    word = next(word for word in range(len(heads) + 1) if word not in rooted)
    path: dict[int, int] = {}
    while word not in path:
        path[word] = len(path)
        word = heads[word - 1]
    cycle = list(path)[path[word] :]
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def projective_heads(heads: Sequence[int]) -> list[int]:
    """Each word's nearest ancestor that dominates all the words between the two; these arcs never cross."""
    order = _top_down(dependents_of(heads))
    rank, size = [0] * len(order), [1] * len(order)
    for index, word in enumerate(order):
        rank[word] = index
    for word in reversed(order[1:]):
        size[heads[word - 1]] += size[word]
    lifted = []
    for word, head in enumerate(heads, 1):
        while between := rank[min(word, head) + 1 : max(word, head)]:
            if rank[head] <= min(between) and max(between) < rank[head] + size[head]:
                break
            head = heads[head - 1]
        lifted.append(head)
    return lifted


def non_projective(heads: Sequence[int]) -> list[int]:
    """The words whose arc passes over a word that their head does not dominate."""
    return [word for word, lifted in enumerate(projective_heads(heads), 1) if lifted != heads[word - 1]]


def to_phrases(dependencies: DependencyTree) -> Tree:
    """The tree, under a ``TOP`` wrapper, in which a head with its dependents is a phrase.

    A phrase is labelled ``UPOS/relation``, as is a word without dependents; a phrase's own head word is ``UPOS/head``.
    Words add their features, ``NOUN/head##Number=Sing##``, and keep their position, so that arcs may cross.
    """
    tokens = dependencies.tokens
    dependents = dependents_of(dependencies.heads)
    order = _top_down(dependents)
    if len(order) <= len(tokens):
        raise PgsolverError("the heads form a cycle")
    built: dict[int, Tree] = {}
    for word in reversed(order[1:]):
        token = tokens[word - 1]
        alone, phrase, head = word_labels(token, token.relation)
        built[word] = Tree(head if dependents[word] else alone, (), token.form, WORD, word - 1)
        if dependents[word]:
            built[word] = Tree(phrase, [built[child] for child in sorted([word, *dependents[word]])], kind=PHRASE)
    return Tree("TOP", [built[root] for root in dependents[0]])


def word_labels(token: Token, relation: str) -> tuple[str, str, str]:
    """The labels of a word under a relation: without dependents; of its phrase; and as that phrase's head."""
    tag, features = token.tag, "" if token.features == "_" else f"##{token.features}##"
    phrase = f"{tag}/{_escape(relation)}"
    return phrase + features, phrase, f"{tag}/{HEAD}{features}"


def from_phrases(tree: Tree) -> DependencyTree:
    """The inverse of `to_phrases`: forms, parts of speech, features, heads and relations.

    Words without a position are in the order of the leaves.
    """
    leaves = [node for node in tree.walk() if node.kind is WORD]
    order = sorted(range(len(leaves)), key=lambda index: leaves[index].position or 0)
    numbers = iter(sorted(range(1, len(leaves) + 1), key=lambda number: order[number - 1]))
    tokens: dict[int, Token] = {}

    def head_word(node: Tree, below: list[int]) -> int:
        upos, relation, features = split_label(node.label)
        if node.kind is WORD:
            word = next(numbers)
            tokens[word] = Token(node.word or "", upos=upos, features=features, head=0, relation=relation)
            return word
        words = [word for word in below if word]
        if not words or node.label in WRAPPERS:
            return 0
        marked = [word for word in words if tokens[word].relation == HEAD]
        if len(marked) != 1:
            raise PgsolverError(f"the phrase {node.label} needs one child labelled .../{HEAD}, and has {len(marked)}")
        for word in words:
            if word != marked[0]:
                tokens[word] = tokens[word]._replace(head=marked[0])
        tokens[marked[0]] = tokens[marked[0]]._replace(relation=relation)
        return marked[0]

    tree.fold(head_word)
    return DependencyTree(
        tuple(token._replace(relation=unquote(token.relation)) for _, token in sorted(tokens.items()))
    )


def with_phrases(dependencies: DependencyTree, tree: Tree) -> DependencyTree:
    """The sentence with the tags and arcs of another tree. If that has the same words, all else is kept.

    With other words, or another order, only the lemmas are kept. DEPS is cleared if an arc has changed.
    """
    new = from_phrases(tree)
    if [token.form for token in new.tokens] != [token.form for token in dependencies.tokens]:
        lemmas = {token.form: token.lemma for token in reversed(dependencies.tokens) if token.lemma != "_"}
        return DependencyTree(tuple(token._replace(lemma=lemmas.get(token.form, "_")) for token in new.tokens))
    is_same = all(old[5:7] == token[5:7] for old, token in zip(dependencies.tokens, new.tokens, strict=True))
    tokens = (
        token._replace(
            lemma=old.lemma,
            upos=token.upos if old.tag == old.upos else "_",
            xpos=old.xpos if old.tag == token.upos else "_" if old.tag == old.upos else token.upos,
            enhanced=old.enhanced,
            misc=old.misc,
        )
        for old, token in zip(dependencies.tokens, new.tokens, strict=True)
    )
    changed = DependencyTree(tuple(tokens), dependencies.other_lines)
    return changed if is_same else without_derived(changed)


def without_derived(dependencies: DependencyTree) -> DependencyTree:
    """Without what new arcs would outdate: DEPS, the empty nodes that belong to it, and our verdicts in MISC."""
    tokens = (
        token._replace(enhanced="_", misc="|".join(own_misc(token)) or "_")
        if token.enhanced != "_" or "Pg" in token.misc
        else token
        for token in dependencies.tokens
    )
    lines = (each for each in dependencies.other_lines if not re.match(r"\d+\.\d+\t", each[1]))
    return DependencyTree(tuple(tokens), tuple(lines))


def own_misc(token: Token) -> list[str]:
    """The items of MISC that `enrich` did not write."""
    return [item for item in token.misc.split("|") if item != "_" and not item.startswith(_VERDICT_KEYS)]


@lru_cache(1 << 12)
def feature_values(features: str) -> Mapping[str, str]:
    """Those of a FEATS column."""
    return {} if features == "_" else dict(feature.partition("=")[::2] for feature in features.split("|"))


def universal(relation: str) -> str:
    """Without its subtype."""
    return relation.partition(":")[0]


def split_label(label: str) -> tuple[str, str, str]:
    """The part of speech, the relation and the features in a label of `to_phrases`; ``_`` for what is absent."""
    name, _, features = label.partition("##")
    upos, slash, relation = name.rpartition("/")
    return (upos if slash else name), (relation if slash else "_"), features.removesuffix("##") or "_"


@lru_cache(1024)
def _escape(relation: str) -> str:
    """Percent-encode what would be misread in a label: a slash, a hash, or a relation that is itself named head."""
    if relation == HEAD:
        return "%68ead"
    return relation.replace("%", "%25").replace("/", "%2F").replace("#", "%23")
