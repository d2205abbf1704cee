"""The sources that can be trained, and their settings. A source is imported only when it is used."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any, Literal, NamedTuple

from pgsolver.errors import PgsolverError, suggestion
from pgsolver.sources.interface import Source
from pgsolver.trees.kinds import DEPENDENCIES, PHRASE_STRUCTURE, TreeKind

Value = bool | int | float | str

_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


class Setting(NamedTuple):
    name: str
    default: Value
    help: str
    is_file: bool
    when_parsing: bool


@dataclass(frozen=True)
class SourceKind:
    """The package ``sources/NAME``: `Settings` and `train` are in its ``training``, and `parser` in its ``parser``.

    The settings in `when_parsing` can be changed after training.
    """

    name: str
    parser: str
    summary: str
    gives: Literal["phrases", "chunks", "dependencies"] = "phrases"
    when_parsing: tuple[str, ...] = ()

    @property
    def train(self) -> Callable[..., Source]:
        train: Callable[..., Source] = self._module("training").train
        return train

    @property
    def parser_class(self) -> type[Source]:
        parser: type[Source] = getattr(self._module("parser"), self.parser)
        return parser

    @property
    def trees(self) -> TreeKind:
        return DEPENDENCIES if self.gives == "dependencies" else PHRASE_STRUCTURE

    @property
    def settings(self) -> dict[str, Setting]:
        return {
            each.name: Setting(
                each.name,
                each.default,  # type: ignore[arg-type]
                each.metadata.get("help", ""),
                each.metadata.get("file", False),
                each.name in self.when_parsing,
            )
            for each in fields(self._module("training").Settings)
        }

    def read_settings(self, given: Mapping[str, Value]) -> Any:
        """The source's `Settings`, from values or their text."""
        known = self.settings
        for name in given:
            if name not in known:
                raise PgsolverError(f"the {self.name} source has no setting {name!r}: {suggestion(name, known)}")
        return self._module("training").Settings(**{name: _read(known[name], value) for name, value in given.items()})

    def tuned(self, parser: Source, changes: Mapping[str, Value]) -> Source:
        """The parser under other values of the settings in `when_parsing`."""
        settings = self.read_settings(changes)
        return parser.tuned(**{name: getattr(settings, name) for name in changes})

    def _module(self, name: str) -> Any:
        return import_module(f"pgsolver.sources.{self.name}.{name}")


_NEURAL = "heads on a frozen pretrained encoder, for phrase structure or dependencies"
SOURCES = (
    SourceKind("pcfg", "PcfgParser", "a treebank PCFG with annotated symbols", when_parsing=("pruning",)),
    SourceKind("latent", "LatentParser", "a product of PCFGs with latent states", when_parsing=("grammars",)),
    SourceKind(
        "dop",
        "DopParser",
        "a treebank's recurring fragments, parsed by sampling",
        when_parsing=("rule", "theta", "confidence", "samples", "seed", "pruning"),
    ),
    SourceKind("chunker", "Chunker", "a tagger and chunker of weighted automata", "chunks", ("model",)),
    SourceKind("transition", "TransitionParser", "a transition-based dependency parser", "dependencies", ("beam",)),
    SourceKind("neural", "NeuralPhraseParser", _NEURAL, when_parsing=("encoder",)),
    SourceKind("neural", "NeuralDependencyParser", _NEURAL, "dependencies", ("encoder",)),
)


def source_named(name: str, trees: TreeKind | None = None) -> SourceKind:
    """Of a source that learns from both kinds of `trees`, the one for these."""
    kinds = [kind for kind in SOURCES if kind.name == name]
    if not kinds:
        raise PgsolverError(f"there is no source {name!r}: {suggestion(name, {kind.name for kind in SOURCES})}")
    return next((kind for kind in kinds if kind.trees is trees), kinds[0])


def _read(setting: Setting, value: Value) -> Value:
    kind, text = type(setting.default), str(value)
    try:
        read: Value = _TRUTH[text.lower()] if kind is bool else kind(text)
        if isinstance(read, float) and not math.isfinite(read):
            raise ValueError(text)
    except (KeyError, ValueError):
        raise PgsolverError(f"{setting.name} must be {_KINDS[kind]}, not {text!r}") from None
    return read
