"""Granularities: which features categories keep, written as in ``min+noun,adjective:determiner,case``."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.trees.labels.hierarchy import FUNCTION, PHRASE_TYPE, Hierarchy, LabelParts

MIN, DEFAULT, MAX = LEVELS = ("min", "default", "max")
_EVERY_TYPE = ""


@dataclass(frozen=True)
class Granularity:
    """`choices` gives each type that was named its features, among which ``default`` and ``max`` stand for several."""

    hierarchy: Hierarchy
    choices: Mapping[str, frozenset[str]]

    @classmethod
    def parse(cls, text: str, hierarchy: Hierarchy) -> Granularity:
        asked: dict[str, set[str]] = {}
        for clause in re.split(r"[+;\s]+", re.sub(r"\s*([,:])\s*", r"\1", text.lower()).strip("+; \t\r\n")):
            types, features = _clause(clause, hierarchy)
            for name in types:
                asked.setdefault(name, set()).update(features)
        asked.setdefault(_EVERY_TYPE, {DEFAULT})
        order = [_EVERY_TYPE, *hierarchy.types]
        return cls(hierarchy, {name: _settle(asked[name], name, hierarchy) for name in order if name in asked})

    def __str__(self) -> str:
        types_by_choice: dict[frozenset[str], list[str]] = {}
        for name, choice in self.choices.items():
            if name != _EVERY_TYPE:
                types_by_choice.setdefault(choice, []).append(name)
        clauses = [f"{','.join(types)}:{self._spell(choice)}" for choice, types in types_by_choice.items()]
        general = self._spell(self.choices[_EVERY_TYPE])
        return "+".join(clauses if clauses and general == DEFAULT else [general, *clauses])

    def project(self, analysis: LabelParts) -> str:
        """The most specific type that was named decides what a label keeps."""
        choice = next(self.choices[name] for name in (*analysis.type.lineage, _EVERY_TYPE) if name in self.choices)
        everything = MAX in choice
        label = analysis.core if everything or DEFAULT in choice else self.hierarchy.respell(analysis, choice)
        if everything or FUNCTION in choice:
            label = self._with_functions(label, analysis)
        names = self.hierarchy.annotations
        kept = [f"{key}={value}" for key, value in analysis.annotations if everything or names.get(key) in choice]
        return f"{label}##{'|'.join(sorted(kept))}##" if kept else label

    def _with_functions(self, core: str, analysis: LabelParts) -> str:
        """Where a dropped feature stood, a function tag that would be read as that feature goes too."""
        functions, phrase = analysis.functions, PHRASE_TYPE in analysis.type.lineage
        while functions and core != analysis.core:
            if self.hierarchy.analyse("-".join([core, *functions]), phrase=phrase).core == core:
                break
            functions = functions[1:]
        return "-".join([core, *functions])

    def _spell(self, choice: frozenset[str]) -> str:
        if choice == {DEFAULT, FUNCTION}:
            return FUNCTION
        names = [name for name in (*LEVELS, *self.hierarchy.features()) if name in choice]
        return ",".join([MIN, *names] if choice <= {FUNCTION} else names)


def _clause(clause: str, hierarchy: Hierarchy) -> tuple[list[str], list[str]]:
    before, colon, after = clause.rpartition(":")
    types, features = before.split(",") if colon else [_EVERY_TYPE], after.split(",")
    features = [DEFAULT if name in hierarchy.default_aliases else name for name in features]
    if not all(features) or (colon and not all(types)):
        raise PgsolverError("expected min, default, max, features such as 'function', or TYPE,TYPE:FEATURE,FEATURE")
    for name in types if colon else ():
        if name not in hierarchy.types:
            raise PgsolverError(f"there is no type {name!r}: {suggestion(name, hierarchy.types)}")
    available = {*LEVELS, *(feature for name in types for feature in hierarchy.features(name or None))}
    for name in features:
        if name in hierarchy.types and name not in available:
            raise PgsolverError(f"{name!r} is a type: give its features after a colon, as in '{name}:min'")
        if name not in available:
            where = f" on {' or '.join(types)}" if colon else ""
            raise PgsolverError(f"there is no feature {name!r}{where}: {suggestion(name, available)}")
    return types, features


def _settle(asked: set[str], name: str, hierarchy: Hierarchy) -> frozenset[str]:
    """One form for choices that mean the same."""
    if MAX in asked:
        return frozenset({MAX})
    if asked == {FUNCTION}:  # asking for function tags says nothing against the morphology
        return frozenset({DEFAULT, FUNCTION})
    if DEFAULT in asked:
        return frozenset(asked & {DEFAULT, FUNCTION, *hierarchy.annotations.values()})
    return frozenset(asked.intersection(hierarchy.features(name or None)))
