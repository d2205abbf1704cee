"""Strong tendencies of order and agreement, which have too many exceptions to be properties."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.core.significance import LEAST_CASES, evidence, threshold
from pgsolver.grammar.government import government_of
from pgsolver.grammar.induction import ProductionCounts, confidence
from pgsolver.grammar.patterns import labels_of
from pgsolver.grammar.properties import AGREEMENT, LINEARITY, Property
from pgsolver.trees.labels.tagset import Tagset

_COMMON_ORDER, _COMMON_AGREEMENT = 0.02, 0.05  # A tendency must be at stake in these shares of the phrases.
_BESIDE_HEAD, _AMONG_DEPENDENTS, _AGREEING = 2 / 3, 0.8, 0.8  # It must hold in these shares of its cases.
_MOST = 0.8  # Where properties cover this share of its cases, a tendency adds nothing.
_OF_CHANCE = 0.35  # A tendency to agree has at most this share of the exceptions that chance predicts.


def order_tendencies(category: Category, productions: Mapping[Production, int], tagset: Tagset) -> Iterator[Property]:
    """The usual side of each common dependent, and the usual order of two that are mostly neighbours."""
    counts = ProductionCounts(productions)
    keys, stated = {prop.key for prop in category.properties}, Counter[tuple[str, ...]]()
    for prop in category.properties:
        if prop.type is LINEARITY:
            stated[*labels_of(prop.source), *labels_of(prop.target)] += round(prop.support or counts.phrases)
    common = {
        pair: cases
        for pair, cases in counts.together.items()
        if cases >= max(LEAST_CASES, _COMMON_ORDER * counts.phrases)
    }
    for (first, last), cases in common.items():
        is_plain = (category.name, LINEARITY, first, last, "") in keys
        if (
            is_plain
            or stated[first, last] >= _MOST * cases
            or _is_convention(first, tagset)
            or _is_convention(last, tagset)
        ):
            continue
        held = counts.preceding[first, last]
        has_head = 2 * (counts.depending[first, last] + counts.depending[last, first]) > cases
        is_direct = has_head or 2 * counts.touching[first, last] > cases
        is_strong = held >= (_BESIDE_HEAD if has_head else _AMONG_DEPENDENTS) * cases
        if is_direct and is_strong and evidence(cases, cases - held, cases / 2) >= threshold(len(common)):
            yield Property(category.name, LINEARITY, first, last, support=cases, confidence=confidence(cases, held))


def agreement_tendencies(
    category: Category, pairs: Mapping[Production, int], phrases: int, tagset: Tagset
) -> Iterator[Property]:
    """The features in which a common dependent mostly agrees with the head, where properties say little of that."""
    stated: Counter[tuple[frozenset[str], str]] = Counter()
    for prop in category.properties:
        government = government_of(prop)
        if feature := government.forbidden.feature if government else prop.feature:
            ends = frozenset((*labels_of(prop.source), *labels_of(prop.target)))
            stated[ends, feature] += round(prop.support or phrases)
    tables: dict[tuple[str, str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    for (name, (label, head), _, (((feature, ours),), ((_, theirs),))), count in pairs.items():
        if name == category.name and label != head and not _is_convention(label, tagset):
            tables[label, head, feature][ours, theirs] += count
    for (label, head, feature), table in tables.items():
        own, of_head = Counter[str](), Counter[str]()
        for (ours, theirs), count in table.items():
            own[ours] += count
            of_head[theirs] += count
        cases, held = table.total(), sum(table[value, value] for value in own)
        expected = cases - sum(own[value] * of_head[value] for value in own) / cases
        is_common = cases >= max(
            LEAST_CASES, _COMMON_AGREEMENT * phrases, 2 * stated[frozenset((label, head)), feature]
        )
        is_strong = held >= _AGREEING * cases and cases - held <= _OF_CHANCE * expected
        if is_common and is_strong and evidence(cases, cases - held, expected) >= threshold(len(tables)):
            yield Property(category.name, AGREEMENT, label, head, (), feature, cases, confidence(cases, held))


def _is_convention(label: str, tagset: Tagset) -> bool:
    """Where a treebank attaches these says more of its guidelines than of the language."""
    return tagset.is_punctuation(label) or label in tagset.labels_in_role("coordination")
