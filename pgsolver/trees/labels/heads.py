"""Head rules: ``first`` or ``last``, then the labels, types or function tags that may head the phrase."""

import re
from collections.abc import Callable, Mapping, Sequence

from pgsolver.trees.labels.hierarchy import Hierarchy, LabelParts

ANY = "*"
SIDES = ("first", "last")
_FUNCTION_TAGS = re.compile(r"(?:-[^-]+)+")

_Test = Callable[[LabelParts], bool]


class HeadRules:
    def __init__(self, rules: Mapping[str, Sequence[str]], hierarchy: Hierarchy, minor: _Test) -> None:
        """`minor` tells the children that head a phrase only when it has no others."""
        self._hierarchy = hierarchy
        self._minor = minor
        self._rules = [(self._test(key), self._compile(lines)) for key, lines in rules.items() if key != ANY]
        self._fallback = self._compile([*rules.get(ANY, ()), f"first {ANY}"])

    def head(self, phrase: LabelParts, children: Sequence[LabelParts]) -> int:
        """A child that is marked as the head; else by the phrase's own rules; else by the rules for any phrase."""
        indices = range(len(children))
        for index in indices:
            if children[index].marked_as_head:
                return index
        own = next((rules for applies, rules in self._rules if applies(phrase)), [])
        for from_the_end, tests in (*own, *self._fallback):
            for index in reversed(indices) if from_the_end else indices:
                if any(test(children[index]) for test in tests):
                    return index
        return 0

    def _compile(self, lines: Sequence[str]) -> list[tuple[bool, list[_Test]]]:
        return [(side == "last", [self._test(item) for item in items]) for side, *items in map(str.split, lines)]

    def _test(self, item: str) -> _Test:
        if item == ANY:
            return lambda label: not self._minor(label)
        if item in self._hierarchy.types:
            return lambda label: item in label.type.lineage
        if _FUNCTION_TAGS.fullmatch(item):
            functions = set(item[1:].split("-"))
            return lambda label: functions.issubset(label.functions)
        wanted = self._hierarchy.analyse_either(item)
        return lambda label: _subsumes(wanted, label)


def _subsumes(general: LabelParts, specific: LabelParts) -> bool:
    """``NN`` covers ``NNS``, and ``NP`` covers ``NP-SBJ``, but not the other way round."""
    return (
        general.stem == specific.stem
        and general.marks.items() <= specific.marks.items()
        and all(function in specific.functions for function in general.functions)
    )
