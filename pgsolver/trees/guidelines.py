"""What the guidelines of Universal Dependencies forbid in any language. A test holds this to their validator."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pgsolver.trees.dependencies import DependencyTree, Token, dependents_of, non_projective, universal, with_token_at
from pgsolver.trees.enhanced import arcs_of, with_enhanced_arcs
from pgsolver.trees.walks import preorder

_ONLY = {
    "det": "DET PRON",
    "nummod": "NUM NOUN SYM",
    "advmod": "ADV ADJ CCONJ DET PART SYM",
    "expl": "PRON DET PART",
    "aux": "AUX",
    "cop": "AUX PRON DET SYM",
    "punct": "PUNCT",
    "goeswith": "X",
}
_NEVER = {
    "case": "PROPN ADJ PRON DET NUM AUX",
    "mark": "NOUN PROPN ADJ PRON DET NUM AUX INTJ",
    "cc": "NOUN PROPN ADJ PRON DET NUM VERB AUX INTJ",
}
_REPAIRS = "goeswith reparandum conj punct"
# A function word has only these dependents.
_DEPENDENTS = {
    **dict.fromkeys(("case", "mark", "clf"), f"{_REPAIRS} fixed cc advmod obl"),
    **dict.fromkeys(("aux", "cop"), f"{_REPAIRS} fixed cc"),
    "det": f"{_REPAIRS} fixed cc advmod obl det case clf flat compound discourse parataxis",
    "cc": f"{_REPAIRS} fixed",
    "fixed": _REPAIRS,
    "punct": "punct",
    "goeswith": "",
}
_OF_POSSESSIVES = ("appos", "acl", "nmod")
_AFTER_THE_HEAD = ("conj", "fixed", "flat", "goeswith", "appos")
_NOMINAL = ("nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod")
_CROSSING = "crossing punctuation"


class Breach(NamedTuple):
    """What is wrong at the word with this ID. The `text` reads on from "it gives"."""

    word: int
    text: str


def added_breaches(old: DependencyTree, new: DependencyTree) -> set[Breach]:
    """Those that a change brings, once DEPS has followed it. A tree without universal tags has none."""
    if all(token.upos == "_" for token in old.tokens):
        return set()
    return set(breaches(replace(new, tokens=with_enhanced_arcs(old, new, ())[0]))) - set(breaches(old))


def breaches(tree: DependencyTree) -> Iterator[Breach]:
    """All of them."""
    tokens, heads = tree.tokens, tree.heads
    below, crossing = dependents_of(heads), non_projective(heads)
    for word, token in enumerate(tokens, 1):
        dependents = [tokens[dependent - 1] for dependent in below[word]]
        yield from (Breach(word, text) for text in _of_word(word, token, dependents))
        if token.head and not _may_depend(token, tokens[token.head - 1], token.head in crossing):
            yield Breach(word, f"{token.relation} under a function word")
        if token.head and _is_oblique_of_noun(
            token, tokens[token.head - 1], [tokens[at - 1] for at in below[token.head]]
        ):
            yield Breach(word, "obl under a noun that is no predicate")
        parts = [dependent for dependent in below[word] if tokens[dependent - 1].relation == "goeswith"]
        if parts and not _is_split_word(word, parts, tree):
            yield Breach(word, "goeswith between words that are not one misspelt word")
        if universal(token.relation) == "punct" and token.head and (word in crossing or _is_crossed(word, heads)):
            yield Breach(word, _CROSSING)
    yield from (Breach(word, "an enhanced graph in pieces") for word in _unreached(tree))


def with_punctuation_clear(old: DependencyTree, new: DependencyTree) -> DependencyTree:
    """The `new` tree, in which each mark that the change has made cross hangs from a phrase beside it."""
    marks = sorted(word for word, text in added_breaches(old, new) if text == _CROSSING)
    for mark in marks:
        token = new.tokens[mark - 1]
        tries = [with_token_at(new, mark - 1, token._replace(head=head)) for head in _heads_beside(mark, old, new)]
        new = min([new, *tries], key=lambda tree: len(added_breaches(old, tree)))
    return new


def _heads_beside(mark: int, old: DependencyTree, new: DependencyTree) -> list[int]:
    """The next word on each side with its ancestors. The word that was moved comes first, as the mark sets it off."""
    found, heads = [], new.heads
    for step in (1, -1):
        word = mark + step
        while 0 < word <= len(heads) and new.tokens[word - 1].upos == "PUNCT":
            word += step
        while 0 < word <= len(heads) and word != mark:
            found.append(word)
            word = heads[word - 1]
        if word == mark:
            return []
    return sorted(dict.fromkeys(found), key=lambda word: (heads[word - 1] == old.heads[word - 1], -found.count(word)))


def _has(token: Token, feature: str) -> bool:
    return feature in token.features.split("|")


def _of_word(word: int, token: Token, dependents: list[Token]) -> Iterator[str]:
    relation, below = universal(token.relation), [universal(dependent.relation) for dependent in dependents]
    upos = token.features.partition("ExtPos=")[2].partition("|")[0] or token.upos
    is_fitting = upos in _ONLY.get(relation, upos).split() and upos not in _NEVER.get(relation, "").split()
    if not is_fitting and not (relation == "advmod" and "goeswith" in below):
        yield f"{relation} with the tag {upos}"
    if upos == "PUNCT" and relation not in ("punct", "root"):
        yield f"punctuation as {relation}"
    if upos == "PROPN" and "fixed" in (relation, *below):
        yield "a name in a fixed expression"
    if relation in _AFTER_THE_HEAD and word < (token.head or 0):
        yield f"{relation} before its head"
    if relation == "goeswith" and (token.features, token.lemma) != ("_", "_"):
        yield "goeswith with a lemma or features"
    inner = [own for own in dependents if not own.relation.endswith(":outer") and "Subject=Outer" not in own.misc]
    if sum("subj" in universal(dependent.relation) for dependent in inner) > 1:
        yield "two subjects"
    if below.count("obj") > 1:
        yield "two objects"


def _may_depend(token: Token, head: Token, is_head_crossing: bool) -> bool:
    relation, above = universal(token.relation), universal(head.relation)
    is_negation = relation == "advmod" and token.upos in ("PART", "ADV") and _has(token, "Polarity=Neg")
    return (
        relation in _DEPENDENTS.get(above, relation).split()
        or (is_negation and above != "punct")
        or (relation == "punct" and is_head_crossing)
        or (above == "det" and relation in _OF_POSSESSIVES and _has(head, "Poss=Yes"))
    )


def _is_oblique_of_noun(token: Token, head: Token, sisters: list[Token]) -> bool:
    is_nominal = head.upos in ("NOUN", "PROPN", "PRON") and universal(head.relation) in _NOMINAL
    is_predicate = any(universal(sister.relation) in ("cop", "nsubj", "csubj") for sister in sisters)
    return universal(token.relation) == "obl" and is_nominal and not is_predicate


def _is_split_word(word: int, parts: list[int], tree: DependencyTree) -> bool:
    is_spaced = not any("SpaceAfter=No" in token.misc for token in tree.tokens[word - 1 : parts[-1] - 1])
    return parts == list(range(word + 1, parts[-1] + 1)) and is_spaced and _has(tree.tokens[word - 1], "Typo=Yes")


def _is_crossed(mark: int, heads: list[int]) -> bool:
    """Whether an arc passes over the mark but not over its head, from a word that does not dominate the mark."""
    own, ancestors = heads[mark - 1], {0}
    word = own
    while word:
        ancestors.add(word)
        word = heads[word - 1]
    arcs = (sorted((word, head)) for word, head in enumerate(heads, 1) if head not in ancestors and word != own)
    return any(first < mark < last and not first <= own <= last for first, last in arcs)


def _unreached(tree: DependencyTree) -> set[int]:
    """An empty node counts as reached."""
    below: dict[int, list[int]] = {}
    for word, token in enumerate(tree.tokens, 1):
        for head, _ in arcs_of(token):
            below.setdefault(int(head) if head.isdecimal() else 0, []).append(word)
    words = {word for own in below.values() for word in own}
    return words - set(preorder([0], lambda word: below.pop(word, [])))
