"""Which verbs of a dependency treebank need an object, and which take none."""

from collections import Counter
from collections.abc import Iterable, Iterator

from pgsolver.grammar.patterns import FUNCTION, HAS, LEMMA, Condition, Pattern
from pgsolver.grammar.properties import EXCLUSION, REQUIREMENT, Property
from pgsolver.trees.dependencies import HEAD, DependencyTree, dependents_of, universal
from pgsolver.trees.spelling import key_of

_COMPLEMENTS = ("obj", "ccomp", "xcomp", "iobj", "expl")
# In these clauses an object stays with its verb, whereas a relative or a passive clause may lack one.
_FUNCTIONS = ("root", "ccomp", "xcomp", "advcl")
_PASSIVE = ("aux:pass", "nsubj:pass")
_TRANSITIVE_USES, _TRANSITIVE_SHARE = 4, 0.85
_INTRANSITIVE_USES, _INTRANSITIVE_SHARE = 8, 0.02
_MOST_VERBS = 250


def valency(treebank: Iterable[DependencyTree]) -> Iterator[Property]:
    """One property of the commonest verbs that nearly always have a complement, and one of those with no object."""
    uses, with_object, active, with_complement = (Counter[str]() for _ in range(4))
    for tree in treebank:
        for verb, dependents in zip(tree.tokens, dependents_of(tree.heads)[1:], strict=True):
            if verb.upos != "VERB" or not dependents:
                continue
            lemma = key_of(verb.form if verb.lemma == "_" else verb.lemma)
            relations = {tree.tokens[word - 1].relation for word in dependents}
            relations |= set(map(universal, relations))
            is_passive = "Voice=Pass" in verb.features or not relations.isdisjoint(_PASSIVE)
            uses[lemma] += 1
            with_object[lemma] += is_passive or not relations.isdisjoint(("obj", "iobj"))
            if not is_passive and universal(verb.relation) in _FUNCTIONS:
                active[lemma] += 1
                with_complement[lemma] += not relations.isdisjoint(_COMPLEMENTS)
    if verbs := _commonest(active, with_complement, _TRANSITIVE_USES, _TRANSITIVE_SHARE, 1):
        in_place = Condition(FUNCTION, _FUNCTIONS), Condition("voice", ("Pass",), True), Condition(HAS, _PASSIVE, True)
        source = Pattern((HEAD,), [Condition(LEMMA, verbs), *in_place])
        yield Property("VERB", REQUIREMENT, source, Pattern(_COMPLEMENTS), comment="this verb needs an object")
    if verbs := _commonest(uses, with_object, _INTRANSITIVE_USES, 0, _INTRANSITIVE_SHARE):
        source = Pattern((HEAD,), [Condition(LEMMA, verbs)])
        yield Property("VERB", EXCLUSION, source, "obj", comment="this verb takes no object")


def _commonest(uses: Counter[str], marked: Counter[str], least: int, low: float, high: float) -> tuple[str, ...]:
    fitting = [
        lemma
        for lemma, count in uses.most_common()
        if lemma.isalpha() and count >= least and low * count <= marked[lemma] <= high * count
    ]
    return tuple(sorted(fitting[:_MOST_VERBS]))
