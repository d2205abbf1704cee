"""Whether a category allows any phrase, of whatever length, in which a pattern of labels occurs.

Take such a phrase. Keep the pattern, one possible head, and one of each label that these require; delete the other
children. No property can have become violated. So it is enough to try those few children, with each head in turn.
"""

from collections.abc import Collection

from pgsolver.grammar.properties import Property
from pgsolver.grammar.rules import Closure, PropertyIndex, required_by
from pgsolver.solver.consistency.ordering import Orderer, Pattern

# Stands for every label that no property mentions. No label is empty.
FOREIGN = ""


def obstacles(
    orderer: Orderer, rules: PropertyIndex, pattern: Pattern, banned: Collection[str] = ()
) -> list[Property] | None:
    """Properties that rule out every phrase with the pattern and without the banned labels; None if there is one.

    They may repeat, and need not all be necessary.
    """
    for label in pattern:
        if pattern.count(label) > 1 and (unique := rules.uniqueness(label)):
            return [unique]
    closure, found = _try_children(orderer, rules, pattern, (), banned)
    # A phrase has a child, so the constituents are the possible heads of a category that names none.
    heads = rules.obligation or (None if pattern else rules.constituency)
    if found is not None or heads is None or any(head in closure for head in heads.members):
        return found
    reasons = [heads]
    for head in heads.members:
        _, found = _try_children(orderer, rules, pattern, (head,), banned)
        if found is None:
            return None
        reasons += found
    return reasons


def _try_children(
    orderer: Orderer, rules: PropertyIndex, pattern: Pattern, head: tuple[str, ...], banned: Collection[str]
) -> tuple[Closure, list[Property] | None]:
    closure, clash = rules.closure(pattern + head, banned)
    if clash is None and (
        few := orderer.unorderable(rules, pattern, [each for each in closure if each not in pattern])
    ):
        clash = [*required_by(closure, few), *rules.order_among(few)]
    return closure, clash
