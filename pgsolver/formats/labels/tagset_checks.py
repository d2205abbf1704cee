"""What a tagset's definition must look like, and where in its file a mistake stands."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.trees.labels.forms import STEM
from pgsolver.trees.labels.granularity import LEVELS
from pgsolver.trees.labels.heads import SIDES
from pgsolver.trees.labels.hierarchy import ANY_TEXT, FUNCTION, PHRASE_TYPE, PUNCTUATION_TYPE, TAG_TYPE, Hierarchy

FORMAT = 1
_TEXT, _LIST, _TABLE = "text in quotes", 'a list of texts, as in ["A", "B"]', "a table"
_FLAG = "true or false"
_KEYS = {
    "name": _TEXT,
    "description": _TEXT,
    "extends": _TEXT,
    "script": _TEXT,
    "dependencies": _FLAG,
    "core-granularity": _TEXT,
    "punctuation": _LIST,
    "annotations": _TABLE,
    "types": _TABLE,
    "heads": _TABLE,
    "names": _TABLE,
    "roles": _TABLE,
}
_ROLE_KEYS = {"subject": _LIST, "object": _LIST, "through": _LIST, "coordination": _LIST}
_TYPE_KEYS = {"parent": _TEXT, "stems": _LIST, "forms": _LIST, "features": _TABLE}
_BUILT_IN_TYPES = (PHRASE_TYPE, TAG_TYPE, PUNCTUATION_TYPE)
_RESERVED_FEATURES = (*LEVELS, FUNCTION, STEM)
_MAX_OPEN_SLOTS = 3  # each multiplies the ways to read a label
_KEY = r"""[\w-]+|"[^"]*"|'[^']*'"""
_KEY_LINE = re.compile(rf"\s*(\[)?\s*((?:{_KEY})(?:\s*\.\s*(?:{_KEY}))*)\s*(?(1)\]|=)")


class DefinitionError(Exception):
    """`keys` lead from the top of the definition to the entry at fault."""

    def __init__(self, cause: str, *keys: str) -> None:
        super().__init__(f"{'.'.join(keys)}: {cause}" if keys else cause)
        self.keys = keys


def check_keys(definition: Mapping[str, Any]) -> None:
    version = definition.get("format")
    if type(version) is not int or version < 1:
        raise DefinitionError(f"a tagset file begins with 'format = {FORMAT}'")
    if version > FORMAT:
        raise DefinitionError(f"version {version} is newer than this pgsolver reads; upgrade pgsolver", "format")
    _check_table({key: value for key, value in definition.items() if key != "format"}, _KEYS)
    _expect(definition.get("name"), _TEXT, "name")


def check_definition(definition: Mapping[str, Any]) -> None:
    """For a definition whose top-level keys have been checked."""
    for key, feature in definition.get("annotations", {}).items():
        _check_name(feature, _RESERVED_FEATURES, "annotations", key)
    declared = list(_BUILT_IN_TYPES)
    for name, table in definition.get("types", {}).items():
        _check_name(name, _BUILT_IN_TYPES, "types", name)
        _check_type(name, table, declared)
        declared.append(name)
    hierarchy = Hierarchy(definition)
    _check_labels(hierarchy)
    for phrase, rules in definition.get("heads", {}).items():
        _check_head_rules(phrase, rules, hierarchy)
    for label, name in definition.get("names", {}).items():
        _expect(name, _TEXT, "names", label)
    _check_table(definition.get("roles", {}), _ROLE_KEYS, "roles")


def line_of(keys: tuple[str, ...], text: str) -> int:
    """The line of a TOML text that comes nearest to an entry; tomllib keeps no positions."""
    best_line, best_depth = 1, 0
    table: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := _KEY_LINE.match(line):
            path = [key.strip("\"'") for key in re.findall(_KEY, match[2])]
            if match[1]:
                table = path
            else:
                path = table + path
            depth = min(len(path), len(keys))
            if depth > best_depth and tuple(path[:depth]) == keys[:depth]:
                best_line, best_depth = number, depth
    return best_line


def _check_type(name: str, table: Any, declared: list[str]) -> None:
    _expect(table, _TABLE, "types", name)
    _check_table(table, _TYPE_KEYS, "types", name)
    if (parent := table.get("parent", TAG_TYPE)) not in declared:
        cause = f"no type above this one is named {parent!r}: {suggestion(parent, declared)}"
        raise DefinitionError(cause, "types", name, "parent")
    for feature, values in table.get("features", {}).items():
        keys = ("types", name, "features", feature)
        _check_name(feature, _RESERVED_FEATURES, *keys)
        texts = [*values, *values.values()] if isinstance(values, dict) else values
        if values != ANY_TEXT and not (texts and _is(texts, _LIST)):
            raise DefinitionError('expected spellings, as in ["S", "P"] or { S = "singular" }, or "*" for any', *keys)


def _check_labels(hierarchy: Hierarchy) -> None:
    """Every form must be well written, and every stem must belong to one type."""
    owners: dict[tuple[str, str], str] = {}
    for name, kind in hierarchy.types.items():
        try:
            forms = kind.forms
        except PgsolverError as error:
            raise DefinitionError(error.cause, "types", name, "forms") from None
        if not forms:
            raise DefinitionError("expected at least one form", "types", name, "forms")
        open_slots = [f"{{{feature}}}" for feature, values in kind.values.items() if not values]
        if any(sum(map(template.count, open_slots)) > _MAX_OPEN_SLOTS for template in kind.templates):
            cause = f"at most {_MAX_OPEN_SLOTS} features of a form may take any text"
            raise DefinitionError(cause, "types", name, "forms")
        for stem in kind.stems:
            if (owner := owners.setdefault((kind.lineage[-1], stem), name)) != name:
                raise DefinitionError(f"{stem!r} already belongs to the type {owner}", "types", name, "stems")


def _check_head_rules(phrase: str, rules: Any, hierarchy: Hierarchy) -> None:
    _expect(rules, _LIST, "heads", phrase)
    for rule in rules:
        side, *items = rule.split()
        if side not in SIDES or not items or any(item[:-1].isalnum() and item.endswith(",") for item in items):
            cause = f"a rule is 'first' or 'last' and then labels between spaces, as in 'first NN NP', not {rule!r}"
            raise DefinitionError(cause, "heads", phrase)
        for item in items:
            # Rules may name undeclared labels, so a misspelt type would otherwise just never match.
            unknown = item.islower() and item not in hierarchy.types and not hierarchy.analyse_either(item).known
            if unknown and (close := get_close_matches(item, hierarchy.types, n=1, cutoff=0.8)):
                cause = f"{item!r} is neither a type nor a declared label: did you mean {close[0]!r}?"
                raise DefinitionError(cause, "heads", phrase)


def _check_table(table: Mapping[str, Any], shapes: Mapping[str, str], *keys: str) -> None:
    for key, value in table.items():
        if key not in shapes:
            raise DefinitionError(f"unknown key: {suggestion(key, shapes)}", *keys, key)
        _expect(value, shapes[key], *keys, key)


def _check_name(name: Any, reserved: tuple[str, ...], *keys: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w-]*", name) or name != name.lower():
        raise DefinitionError("types and features are named in lower-case letters, digits and hyphens", *keys)
    if name in reserved:
        raise DefinitionError(f"the name {name!r} is built in; choose another", *keys)


def _expect(value: Any, shape: str, *keys: str) -> None:
    if not _is(value, shape):
        raise DefinitionError(f"expected {shape}", *keys)


def _is(value: Any, shape: str) -> bool:
    if shape == _FLAG:
        return isinstance(value, bool)
    if shape == _LIST:
        return isinstance(value, list) and all(_is(item, _TEXT) for item in value)
    return isinstance(value, dict) if shape == _TABLE else isinstance(value, str) and bool(value.strip())
