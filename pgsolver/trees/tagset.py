"""A treebank's labels: how they decompose, which are punctuation, and which child heads a phrase."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Tagset:
    name: str
    definition: Mapping[str, Any] = field(default_factory=dict, hash=False, repr=False)

    @property
    def has_head_rules(self) -> bool:
        return bool(self.definition.get("heads"))

    def is_punctuation(self, tag: str) -> bool:
        return tag in self.definition.get("punctuation", ())

    def project(self, label: str, granularity: str, *, phrase: bool) -> str:
        """The label reduced to a granularity. Projecting twice changes nothing more."""
        if not phrase or granularity == "max":
            return label
        return label[0] + re.split(r"[-=]", label[1:])[0] if label else label

    def head(self, label: str, children: Sequence[str]) -> int:
        """The index of the head child. Labels may be original or projected."""
        names = [self.project(child, "default", phrase=True) for child in children]
        for rule in self.definition.get("heads", {}).get(self.project(label, "default", phrase=True), ()):
            side, *wanted = rule.split()
            order = range(len(names)) if side == "first" else reversed(range(len(names)))
            for index in order:
                if names[index] in wanted:
                    return index
        return next((index for index, child in enumerate(children) if not self.is_punctuation(child)), 0)
