"""Government, which the notation writes as an exclusion: ``case ⊗ head[case=Acc|Nom]``."""

import re
from typing import NamedTuple

from pgsolver.grammar.patterns import CONTEXT_FEATURES, POS, Condition, Pattern
from pgsolver.grammar.properties import EXCLUSION, Property

_COMMENT = re.compile(r"That leaves (\S+?)=(\S+)\.")


class Government(NamedTuple):
    """Beside the source, a `governed` child has none of the `forbidden` values. `value` is the one left, if known."""

    governed: Pattern
    forbidden: Condition
    value: str | None


def government_of(prop: Property) -> Government | None:
    """An exclusion states government if its target's first condition is on a feature or on the part of speech."""
    if prop.type is not EXCLUSION or not isinstance(prop.target, Pattern) or not prop.target.conditions:
        return None
    forbidden, *others = prop.target.conditions
    if forbidden.feature in CONTEXT_FEATURES and forbidden.feature != POS:
        return None
    left = _COMMENT.fullmatch(prop.comment.strip())
    is_left = left and left[1] == forbidden.feature and left[2] not in forbidden.values and not forbidden.negated
    return Government(Pattern(prop.target.labels, others), forbidden, left[2] if left and is_left else None)


def government_comment(feature: str, value: str) -> str:
    """A grammar does not list a feature's values, so a comment names the one that an exclusion leaves."""
    return f"That leaves {feature}={value}."
