"""The rules of a scheme: patterns in the notation of grammars, tried in order."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.grammar.patterns import ANY_LABEL, Condition, read_conditions

FORMAT = 1
Outcome = TypeVar("Outcome")


class SchemeError(Exception):
    """`keys` lead from the top of the definition to the entry at fault."""

    def __init__(self, cause: str, *keys: str) -> None:
        super().__init__(cause)
        self.keys = keys


class Subject(Protocol):
    """What a pattern is matched against."""

    @property
    def labels(self) -> Collection[str]: ...

    def has(self, feature: str, values: frozenset[str]) -> bool: ...


class Test(NamedTuple):
    """With no `labels`, any will do. A condition is a feature, its values, and whether it is negated."""

    labels: frozenset[str]
    conditions: tuple[tuple[str, frozenset[str], bool], ...]

    def __call__(self, subject: Subject) -> bool:
        if self.labels and self.labels.isdisjoint(subject.labels):
            return False
        return all(subject.has(feature, values) != negated for feature, values, negated in self.conditions)


def read_test(text: object, values_of: Callable[[Condition], frozenset[str]], *keys: str) -> Test:
    """`values_of` gives a condition's values as they are compared, and raises a `PgsolverError` if it is wrong."""
    labels, bracket, rest = (text if isinstance(text, str) else "").strip().partition("[")
    if not labels or " " in labels or (bracket and not rest.endswith("]")):
        raise SchemeError(f"cannot read the pattern {text!r}: write it like obj|iobj[side=after, has!=case]", *keys)
    try:
        conditions = read_conditions(rest[:-1]) if bracket else []
        tests = tuple((condition.feature, values_of(condition), condition.negated) for condition in conditions)
    except PgsolverError as error:
        raise SchemeError(error.cause, *keys) from None
    return Test(frozenset(labels.split("|")) - {ANY_LABEL}, tests)


class Rules(Generic[Outcome]):
    """A section of a definition, from patterns to what `read` makes of their values. The first match decides."""

    def __init__(
        self,
        definition: Mapping[str, Any],
        section: str,
        values_of: Callable[[Condition], frozenset[str]],
        read: Callable[..., Outcome],
        complete: bool = True,
    ) -> None:
        self.rules = [
            (read_test(pattern, values_of, section, pattern), read(value, section, pattern))
            for pattern, value in table(definition.get(section, {}), None, section).items()
        ]
        if complete and (not self.rules or any(self.rules[-1][0])):
            raise SchemeError(f'[{section}] must end with the rule "*", for what no other rule covers', section)

    def __call__(self, subject: Subject) -> Outcome:
        return next(outcome for test, outcome in self.rules if test(subject))


def table(value: object, types: Mapping[str, type] | None, *keys: str) -> dict[str, Any]:
    """A table, whose entries must be among the `types` if those are given."""
    if not isinstance(value, dict):
        raise SchemeError(f"expected a table, not {value!r}", *keys)
    for name, entry in value.items() if types else ():
        assert types is not None
        if name not in types:
            raise SchemeError(f"there is no key {name!r} here: {suggestion(name, types)}", *keys, name)
        if type(entry) is not types[name]:
            raise SchemeError(f"{name} must be {_TYPE_NAMES[types[name]]}, not {entry!r}", *keys, name)
    return value


def label(value: object, *keys: str) -> str:
    if not isinstance(value, str) or value.split() != [value]:
        raise SchemeError(f"expected a label in quotes, not {value!r}", *keys)
    return value


def check_format(definition: Mapping[str, Any]) -> None:
    version = definition.get("format")
    if type(version) is not int or version < 1:
        raise SchemeError(f"a scheme begins with the line `format = {FORMAT}`")
    if version > FORMAT:
        raise SchemeError(f"the scheme has format {version}, and this pgsolver reads up to {FORMAT}", "format")


_TYPE_NAMES = {str: "text in quotes", bool: "true or false", int: "a number", list: "a list", dict: "a table"}
