"""What a dependency model holds for checking typed sentences."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from pgsolver.checking.calibration import Calibration
from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.notation.reader import read_notation
from pgsolver.formats.shipped import DATA
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property
from pgsolver.plausibility.sentences.backoff import BackoffTable
from pgsolver.plausibility.sentences.model import SentenceModel
from pgsolver.sources.interface import Parameters
from pgsolver.trees.dependencies import DependencyTree, Token

# Version 1 lacks the calibration, the conventions and the list of stated properties; version 2 lacks some conventions.
VERSION = 3
CALIBRATION = DATA / "calibration.json"  # A new model starts with this, which `benchmarks/prose.py --fit` writes.
CALIBRATION_VERSION = 1  # This changes when a score of some name comes to mean another thing.


@dataclass(frozen=True)
class Conventions:
    """What the checker takes to be true of a language. ``grammars/conventions.toml`` explains each."""

    finite_marks: Sequence[str]
    default_person: str
    read_as: Mapping[str, str]
    participles: Mapping[str, str]
    chain_relation: str
    chained_modifiers: Sequence[str]
    question_marks: str
    apostrophes: Sequence[str]
    never_elided: Sequence[str]
    never_fused: Sequence[str]
    fillers: Mapping[str, int]
    needs_verb: bool
    free_order: Sequence[str]
    notional_number: Mapping[str, Sequence[str]]
    article: str
    elisions: Mapping[str, str]
    bound_endings: Mapping[str, str]
    conjunctions: Sequence[str]
    paradigms: Sequence[Mapping[str, Any]]
    affixes: Mapping[str, Mapping[str, Any]]
    noun_classes: Sequence[Mapping[str, str]]

    @classmethod
    def default(cls) -> Self:
        """Those that a new model starts with."""
        return cls(**tomllib.loads((DATA / "conventions.toml").read_text(encoding="utf-8")))

    def is_verbless(self, tree: DependencyTree) -> bool:
        """Whether the main clause lacks a finite verb that it should have."""
        if not self.needs_verb:
            return False
        root = tree.heads.index(0) + 1
        main = (token for token in tree.tokens if not token.head or (token.head == root and token.upos == "AUX"))
        return not any(mark in token.features for token in main for mark in self.finite_marks)


@dataclass(frozen=True)
class CheckerModel:
    """`notation` is the grammar's text, and `stated` has the formulas of the properties that somebody wrote.

    `fillers` are the commonest words of each relation, to replace a lost one. `weights` is the stored calibration. A
    finding is given only if its confidence reaches the `threshold`.
    """

    notation: str
    stated: frozenset[str]
    sentences: SentenceModel
    fillers: Mapping[str, list[Token]]
    threshold: float = 0.5
    conventions: Conventions = field(default_factory=Conventions.default)
    weights: Mapping[str, Any] = field(default_factory=lambda: json.loads(CALIBRATION.read_text(encoding="utf-8")))

    @cached_property
    def confidence(self) -> Calibration:
        """How sure it is that a repair mends a real error."""
        return Calibration.from_record(self.weights["confidence"])

    @cached_property
    def merit(self) -> Calibration:
        """Among the repairs of one error, the best has the highest log odds under this."""
        return Calibration.from_record(self.weights["merit"])

    @property
    def plausible(self) -> float:
        """A violation is not reported if a parse with these log odds does without it. An older model has no limit."""
        return float(self.weights.get("plausible", "inf"))

    def with_encoder(self) -> Self:
        """The same, with the calibration and the threshold for the scores of a neural model."""
        own = self.weights.get("neural") or json.loads(CALIBRATION.read_text(encoding="utf-8"))["neural"]
        return replace(self, weights=own, threshold=float(own["threshold"]))

    def is_stated(self, prop: Property) -> bool:
        """Whether somebody wrote it, which makes it the more trustworthy. A user's own property has no figures."""
        return prop.support is None or prop.formula in self.stated

    def parameters(self) -> Parameters:
        """The model's part in a file."""
        fillers = {name: [list(token[:5]) for token in own] for name, own in self.fillers.items()}
        values = {"version": VERSION, "grammar": self.notation, "stated": sorted(self.stated), "fillers": fillers}
        tuning = {"threshold": self.threshold, "conventions": asdict(self.conventions), "calibration": self.weights}
        return Parameters(values | tuning, self.sentences.table.arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters, file: str) -> tuple[Self, Grammar]:
        """Read the part of any version, and its grammar."""
        values, arrays = parameters
        if values["version"] > VERSION or values.get("calibration", {}).get("version", 1) > CALIBRATION_VERSION:
            raise PgsolverError("its checker is of a later version: upgrade pgsolver to read it")
        grammar = read_notation(str(values["grammar"]), f"{file}/grammar.pg")
        fillers = {name: [Token(*row) for row in own] for name, own in values["fillers"].items()}
        common = SentenceModel(BackoffTable(arrays)), fillers, float(values["threshold"])
        if values["version"] == 1:  # It marked a stated property by its comment.
            stated = frozenset(prop.formula for prop in grammar.properties() if prop.comment)
            return cls(values["grammar"], stated, *common), grammar
        own = replace(Conventions.default(), **values["conventions"]), values["calibration"]
        return cls(values["grammar"], frozenset(values["stated"]), *common, *own), grammar
