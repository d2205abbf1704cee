"""A trained source with its property grammar, and the file that holds them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

from pgsolver.errors import PgsolverError
from pgsolver.formats.decoding import source_name
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.formats.model_file import (
    BORROWED,
    EVIDENCE,
    Archive,
    read_archive,
    reading,
    shipped_model,
    write_archive,
)
from pgsolver.formats.output import PathLike
from pgsolver.formats.shipped import locate
from pgsolver.formats.text.habits import TokenHabits
from pgsolver.grammar.grammar import Grammar
from pgsolver.sources.interface import (
    DependencySource,
    Parameters,
    PhraseSource,
    Source,
)
from pgsolver.sources.registry import SourceKind, Value, source_named
from pgsolver.trees.dependencies import HEAD, split_label, universal
from pgsolver.trees.kinds import DEPENDENCIES
from pgsolver.trees.results import Result

if TYPE_CHECKING:
    from pgsolver.plausibility.learned.weights import LearnedWeights
    from pgsolver.tasks.parsing.borrowed_analyser import BorrowedAnalyser

DEFAULT_MODEL = "english"

AnySource = TypeVar("AnySource", bound=Source)


class _GrammarText(NamedTuple):
    text: str
    file: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(Result):
    """What `train` makes and `parse` uses: the name of its `source`, its `grammar`, `settings` and `description`.

    The other fields are not public. `categories` and `tags` are the treebank's, commonest first; `parts` holds
    whatever else is stored, by name.
    """

    source: str
    stored_grammar: Grammar | _GrammarText
    settings: Mapping[str, Value]
    description: str
    parser: Source
    habits: TokenHabits
    categories: Sequence[str]
    tags: Sequence[str]
    parts: Mapping[str, Parameters] = field(default_factory=dict)
    file: str = "model"

    @cached_property
    def grammar(self) -> Grammar:
        """Read on first use: parsing without properties never asks for it."""
        stored = self.stored_grammar
        return stored if isinstance(stored, Grammar) else read_notation(*stored)

    @cached_property
    def weights(self) -> LearnedWeights | None:
        """The learned weights, if it has any."""
        if "weights" not in self.parts:
            return None
        from pgsolver.plausibility.learned.weights import LearnedWeights

        with reading(self.file):
            return LearnedWeights.from_parameters(self.parts["weights"], self.grammar.view.tagset)

    @property
    def kind(self) -> SourceKind:
        return source_named(self.source, DEPENDENCIES if isinstance(self.parser, DependencySource) else None)

    @cached_property
    def borrowed(self) -> BorrowedAnalyser | None:
        """If its treebank was converted from that of a shipped dependency model, that one's analyser of words."""
        if BORROWED not in self.parts:
            return None
        from pgsolver.formats.labels.schemes import load_scheme
        from pgsolver.grammar.schemes.to_phrases import PhraseScheme
        from pgsolver.tasks.parsing.borrowed_analyser import BorrowedAnalyser

        with reading(self.file):
            names = self.parts[BORROWED].values
            lender = load_model(shipped_model(names["model"])).parser_as(DependencySource)
            if lender.analyser is None or not isinstance(scheme := load_scheme(names["scheme"]), PhraseScheme):
                raise ValueError("it names no analyser to borrow")
            return BorrowedAnalyser(lender.analyser, scheme)

    @property
    def link_labels(self) -> Sequence[str]:
        """What a bracket can be labelled with; or an arc, if the model gives dependencies."""
        if self.kind.trees is not DEPENDENCIES:
            return self.categories
        relations = {split_label(label)[1] if "/" in label else label for label in self.tags} - {HEAD}
        return sorted({*relations, *map(universal, relations), "root"})

    def parser_as(self, interface: Callable[..., AnySource], lack: str = "cannot do this") -> AnySource:
        """The parser, which must have the interface. `lack` ends the message if it has not."""
        if not isinstance(self.parser, cast(type, interface)):
            raise PgsolverError(f"the {self.source} source {lack}")
        return cast(AnySource, self.parser)

    @property
    def chart(self) -> PhraseSource:
        if self.kind.gives != "phrases":
            raise PgsolverError(f"this needs a model of whole phrase-structure trees, not a {self.source} model")
        return self.parser_as(PhraseSource)

    def __repr__(self) -> str:
        return f"<Model of source {self.source} with {len(self.categories):,} categories>"

    def __reduce__(self) -> tuple[object, ...]:
        return _from_archive, (_to_archive(self), self.file)  # a parser's caches and automata need not pickle


# The thing itself, its path or its shipped name.
ModelLike = Model | PathLike


def load_model(name: PathLike = DEFAULT_MODEL) -> Model:
    """Read a model file, or a shipped model such as ``english`` or ``arabic-ud``."""
    path, _ = locate(name, "model", ".pgm")
    return _from_archive(read_archive(path), source_name(path))


def as_model(model: ModelLike) -> Model:
    return model if isinstance(model, Model) else load_model(model)


def save_model(model: Model, path: PathLike) -> None:
    write_archive(_to_archive(model), path)


def _to_archive(model: Model) -> Archive:
    about = {"source": model.source, "description": model.description, "settings": dict(model.settings)}
    stored = model.stored_grammar
    grammar = notation_text(stored) if isinstance(stored, Grammar) else stored.text
    parts = {**model.parts, "source": model.parser.parameters(), "tokens": (model.habits._asdict(), {})}
    parts["labels"] = {"categories": list(model.categories), "tags": list(model.tags)}, {}
    return Archive(about, grammar, parts)


def _from_archive(archive: Archive, file: str) -> Model:
    from pgsolver.sources.arrays import check_numbers  # This loads numpy.

    about, parts = archive.about, {name: Parameters(*part) for name, part in archive.parts.items()}
    if "checkpoint" in parts:
        raise PgsolverError("this is the checkpoint of an unfinished training: go on with `train --resume`", file)
    if EVIDENCE in about:
        raise PgsolverError("this is what `check --save` learned from a treebank, and it only checks trees", file)
    with reading(file):
        for part in parts.values():
            check_numbers(part.arrays)
        trees = DEPENDENCIES if "analyser" in parts["source"].values else None
        parser = source_named(about["source"], trees).parser_class.from_parameters(parts.pop("source"))
        habits = TokenHabits(**parts.pop("tokens").values)
        grammar = _GrammarText(archive.grammar, f"{file}/grammar.pg")
        labels = parts.pop("labels").values
        return Model(
            source=about["source"], settings=dict(about["settings"]), description=about["description"],
            stored_grammar=grammar, parser=parser, habits=habits,
            categories=labels["categories"], tags=labels["tags"], parts=parts, file=file,
        )  # fmt: skip
