"""A tag rewritten to have another value of a feature."""

import re
from collections.abc import Iterator

from pgsolver.trees.labels.forms import STEM
from pgsolver.trees.labels.tagset import Tagset

_ANNOTATION = re.compile(r"(?<=[#|])([^#|=]+)=[^#|]*")


def inflect(tagset: Tagset, tag: str, feature: str, value: str) -> str | None:
    """The tag with that one feature changed, or None if the tagset has no such tag."""

    def features(label: str) -> dict[str, str]:
        return {name.lower(): each for name, each in tagset.features(label, phrase=False).items()}

    wanted = features(tag) | {feature: value}
    return next((label for label in _respellings(tagset, tag, feature, value) if features(label) == wanted), None)


def _respellings(tagset: Tagset, tag: str, feature: str, value: str) -> Iterator[str]:
    for match in _ANNOTATION.finditer(tag):
        yield f"{tag[: match.start()]}{match[1]}={value}{tag[match.end() :]}"
    analysis = tagset.hierarchy.analyse(tag, phrase=False)
    for spelling, meaning in analysis.type.values.get(feature, {}).items():
        if meaning == value:
            for form in analysis.type.forms:
                if core := form.spell({STEM: analysis.stem, **analysis.marks, feature: spelling}):
                    yield tag.replace(analysis.core, core, 1)
