"""Which verbs of a dependency treebank need an object, and which take none."""

from collections import Counter
from collections.abc import Iterable, Iterator

from pgsolver.grammar.characterization import Production
from pgsolver.grammar.patterns import FUNCTION, HAS, LEMMA, Condition, Pattern
from pgsolver.grammar.properties import EXCLUSION, REQUIREMENT, Property
from pgsolver.trees.dependencies import HEAD

_COMPLEMENTS = ("obj", "ccomp", "xcomp", "iobj", "expl")
# In these clauses an object stays with its verb, whereas a relative or a passive clause may lack one.
_FUNCTIONS = ("root", "ccomp", "xcomp", "advcl")
_PASSIVE = ("aux:pass", "nsubj:pass")
_TRANSITIVE_USES, _TRANSITIVE_SHARE = 4, 0.85
_INTRANSITIVE_USES, _INTRANSITIVE_SHARE = 8, 0.02
_MOST_VERBS = 250


def valency(productions: Iterable[Production]) -> Iterator[Property]:
    """One property of the commonest verbs that nearly always have a complement, and one of those with no object."""
    uses, with_object, active, with_complement = (Counter[str]() for _ in range(4))
    for each in productions:
        if each.category == "VERB" and each.head is not None:
            own = each.features[each.head]
            lemma = dict(own).get(LEMMA, "")
            is_passive = ("voice", "Pass") in own or any((HAS, name) in own for name in _PASSIVE)
            uses[lemma] += 1
            with_object[lemma] += is_passive or "obj" in each.children or "iobj" in each.children
            if not is_passive and any((FUNCTION, name) in own for name in _FUNCTIONS):
                active[lemma] += 1
                with_complement[lemma] += any(label in _COMPLEMENTS for label in each.children)
    if verbs := _commonest(active, with_complement, _TRANSITIVE_USES, _TRANSITIVE_SHARE, 1):
        in_place = Condition(FUNCTION, _FUNCTIONS), Condition("voice", ("Pass",), True), Condition(HAS, _PASSIVE, True)
        source = Pattern((HEAD,), [Condition(LEMMA, verbs), *in_place])
        yield Property("", REQUIREMENT, source, Pattern(_COMPLEMENTS), comment="this verb needs an object")
    if verbs := _commonest(uses, with_object, _INTRANSITIVE_USES, 0, _INTRANSITIVE_SHARE):
        source = Pattern((HEAD,), [Condition(LEMMA, verbs)])
        yield Property("", EXCLUSION, source, "obj", comment="this verb takes no object")


def _commonest(uses: Counter[str], marked: Counter[str], least: int, low: float, high: float) -> tuple[str, ...]:
    fitting = [
        lemma
        for lemma, count in uses.most_common()
        if lemma.isalpha() and count >= least and low * count <= marked[lemma] <= high * count
    ]
    return tuple(sorted(fitting[:_MOST_VERBS]))
