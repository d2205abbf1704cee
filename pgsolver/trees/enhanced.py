"""The enhanced graph of the DEPS column, kept in step with a changed basic tree."""

from collections.abc import Collection, Iterable

from pgsolver.trees.dependencies import DependencyTree, Token, universal

# In DEPS each of these relations may have added to it the lemma of a dependent that has one of those.
_MARKED_BY = {"nmod": ("case",), "obl": ("case",), "acl": ("mark", "case"), "advcl": ("mark", "case"), "conj": ("cc",)}


def arcs_of(token: Token) -> list[tuple[str, str]]:
    """The head and the relation of each of a word's enhanced arcs."""
    return [arc.partition(":")[::2] for arc in token.enhanced.split("|") if arc != "_"]


def relations_in(treebank: Iterable[DependencyTree]) -> set[str]:
    """Those in DEPS, with their markers. Each language allows its own."""
    return {relation for tree in treebank for token in tree.tokens for _, relation in arcs_of(token)}


def with_enhanced_arcs(
    old: DependencyTree, new: DependencyTree, known: Collection[str]
) -> tuple[tuple[Token, ...], list[int]]:
    """The `new` words, with each basic arc changed in DEPS too; and the words whose other arcs may now be wrong.

    An arc gets the marker that its word now has, if that gives a `known` relation.
    """
    tokens, doubtful = list(new.tokens), []
    for word, (before, after) in enumerate(zip(old.tokens, new.tokens, strict=True), 1):
        if after.enhanced != before.enhanced or after.enhanced == "_":
            continue
        is_moved = (before.head, before.relation) != (after.head, after.relation)
        markers, were = _markers(new, word), _markers(old, word)
        if not is_moved and markers == were:
            continue
        arcs = arcs_of(before)
        copies = [arc for arc in arcs if arc[0] == str(before.head) and f"{arc[1]}:".startswith(f"{before.relation}:")]
        if len(copies) == 1:
            # A conjunct may have its marker from a sister, and a marker may be of several words.
            is_alike = (
                markers == were and _marking(before) == _marking(after) and (markers or before.head == after.head)
            )
            kept = [after.relation + copies[0][1].removeprefix(before.relation)] if is_alike else []
            options = [*kept, *(f"{after.relation}:{marker}" for marker in markers)]
            relation = next((option for option in options if option in known), after.relation)
            changed = sorted({*arcs} - {*copies} | {(str(after.head), relation)}, key=_order)
            tokens[word - 1] = after._replace(enhanced="|".join(map(":".join, changed)))
        is_coordinated = any(token.head == word and token.relation == "conj" for token in new.tokens)
        if is_moved and (copies != arcs or len(arcs) > 1 or is_coordinated):
            doubtful.append(word)
    return tuple(tokens), doubtful


def _marking(token: Token) -> tuple[str, ...]:
    return _MARKED_BY.get(universal(token.relation), ())


def _markers(tree: DependencyTree, word: int) -> list[str]:
    marking = _marking(tree.tokens[word - 1])
    return [token.lemma.lower() for token in tree.tokens if token.head == word and universal(token.relation) in marking]


def _order(arc: tuple[str, str]) -> tuple[list[int], str]:
    return [int(part) for part in arc[0].split(".") if part.isdecimal()], arc[1]
