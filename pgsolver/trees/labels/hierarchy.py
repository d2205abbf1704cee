"""A tagset's hierarchy of types, and the decomposition of a label into a type, features and function tags."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pgsolver.trees.labels.forms import STEM, Form

PHRASE_TYPE, TAG_TYPE, PUNCTUATION_TYPE = "phrase", "tag", "punctuation"
FUNCTION = "function"
ANY_TEXT = "*"

_ANNOTATION = re.compile(r"(?<=.)##(.*)##", re.DOTALL)
_LEMMA_KEYS = frozenset({"lem", "lemma"})
_HEAD_MARK = re.compile(r"(?<=.)=H(?=$|[-=])")
_CATEGORY = re.compile(r"-[^-=]+-|.[^-=]*|", re.DOTALL)  # -NONE- and -LRB- keep their hyphens
_BOUNDARY = re.compile(r"[-=]")


@dataclass(frozen=True, eq=False)
class LabelType:
    """`lineage` runs from this type up to ``phrase`` or ``tag``. `values` is feature → spelling → value.

    A type without stems has no labels of its own: it groups its subtypes, and hands down its forms and features.
    """

    lineage: tuple[str, ...]
    stems: tuple[str, ...] = ()
    templates: tuple[str, ...] = ("{stem}",)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.lineage[0]

    @cached_property
    def forms(self) -> tuple[Form, ...]:
        spellings = {**self.values, STEM: self.stems}
        return tuple(Form(template, spellings) for template in self.templates)

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The features that the type's forms mark."""
        return tuple(name for name in self.values if any(name in form.features for form in self.forms))

    def read(self, core: str) -> dict[str, str] | None:
        if not self.values and self.templates == LabelType.templates:
            return {STEM: core} if core in self.stems else None
        for form in self.forms:
            if (filled := form.read(core)) is not None:
                return {STEM: self.stems[0], **filled}
        return None


@dataclass(frozen=True)
class LabelParts:
    """A label taken apart. Co-indices and lemmas are gone; `core` is the rest without function tags or annotations.

    `marks` is feature → spelling. A label that the tagset does not know is its own stem, of a root type.
    """

    core: str
    type: LabelType
    stem: str
    marks: Mapping[str, str]
    functions: tuple[str, ...]
    annotations: tuple[tuple[str, str], ...]
    marked_as_head: bool

    @property
    def known(self) -> bool:
        return bool(self.type.stems)


class Hierarchy:
    """The types of a tagset, parents before their subtypes."""

    default_aliases: tuple[str, ...] = ()  # other names for the default granularity

    def __init__(self, definition: Mapping[str, Any]) -> None:
        self.annotations: Mapping[str, str] = definition.get("annotations", {})
        self.types = {
            PHRASE_TYPE: LabelType((PHRASE_TYPE,)),
            TAG_TYPE: LabelType((TAG_TYPE,)),
            PUNCTUATION_TYPE: LabelType((PUNCTUATION_TYPE, TAG_TYPE), tuple(definition.get("punctuation", ()))),
        }
        for name, table in definition.get("types", {}).items():
            parent = self.types[table.get("parent", TAG_TYPE)]
            own = {feature: _values(declared) for feature, declared in table.get("features", {}).items()}
            self.types[name] = LabelType(
                (name, *parent.lineage),
                tuple(table.get("stems", ())),
                tuple(table.get("forms", parent.templates)),
                {**parent.values, **own},
            )
        phrases, tags = ([kind for kind in self.below(root) if kind.stems] for root in (PHRASE_TYPE, TAG_TYPE))
        # Annotators sometimes put a word directly under a phrase's label.
        self._concrete = {PHRASE_TYPE: phrases, TAG_TYPE: tags + phrases}

    def below(self, name: str) -> list[LabelType]:
        """A type and all its subtypes."""
        return [kind for kind in self.types.values() if name in kind.lineage]

    def features(self, name: str | None = None) -> list[str]:
        """What a granularity may keep on a type and its subtypes, or on any label."""
        kinds = self.types.values() if name is None else self.below(name)
        marked = [feature for kind in kinds if kind.stems for feature in kind.features]
        return list(dict.fromkeys([FUNCTION, *marked, *self.annotations.values()]))

    def analyse(self, label: str, *, phrase: bool) -> LabelParts:
        annotations: tuple[tuple[str, str], ...] = ()
        if match := _ANNOTATION.search(label):
            label, annotations = label[: match.start()] + label[match.end() :], parse_annotations(match[1])
        label, head_marks = _HEAD_MARK.subn("", label)
        core, kind, marks = self._read(label, phrase)
        functions = tuple(part for part in _BOUNDARY.split(label[len(core) :]) if part and not part.isdigit())
        return LabelParts(core, kind, marks.pop(STEM), marks, functions, annotations, bool(head_marks))

    def analyse_either(self, label: str) -> LabelParts:
        """For a label that may be a tag's or a phrase's."""
        as_tag = self.analyse(label, phrase=False)
        return as_tag if as_tag.known else self.analyse(label, phrase=True)

    def respell(self, analysis: LabelParts, kept: Collection[str]) -> str:
        """The core with only the kept features. Labels that agree on those are spelled alike."""
        kind = analysis.type
        if all(feature in kept for feature in kind.features):
            return analysis.core
        filled = {STEM: analysis.stem} | {name: mark for name, mark in analysis.marks.items() if name in kept}
        for form in kind.forms:
            core = form.spell(filled)
            # A spelling that reads back as something else would merge two categories.
            if core and self._read(core, PHRASE_TYPE in kind.lineage) == (core, kind, filled):
                return core
        return analysis.core

    def _read(self, label: str, phrase: bool) -> tuple[str, LabelType, dict[str, str]]:
        root = PHRASE_TYPE if phrase else TAG_TYPE
        for core in _prefixes(label):
            for kind in self._concrete[root]:
                if (filled := kind.read(core)) is not None:
                    return core, kind, filled
        # A hyphen in an unknown tag may mean anything, so only phrases are cut there.
        core = _CATEGORY.findall(label)[0] if phrase else label
        return core, self.types[root], {STEM: core}


def _prefixes(label: str) -> Iterator[str]:
    """The label, then the label less one more function tag or index each time."""
    yield label
    ends = [boundary.start() for boundary in _BOUNDARY.finditer(label, 1, 200)]
    yield from (label[:end] for end in reversed(ends))


def _values(declared: str | list[str] | Mapping[str, str]) -> Mapping[str, str]:
    if isinstance(declared, str):
        return {}
    return {spelling: spelling for spelling in declared} if isinstance(declared, list) else declared


def parse_annotations(text: str) -> tuple[tuple[str, str], ...]:
    pairs = (item.partition("=") for item in text.split("|"))
    return tuple((key, value) for key, _, value in pairs if key and value and key.lower() not in _LEMMA_KEYS)
