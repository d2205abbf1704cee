"""Learned weights at work: new probabilities for candidates, and the reasons for them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.plausibility.context import KINDS, Schema
from pgsolver.plausibility.learned.description import VALUE_BITS, Describer, log_odds
from pgsolver.plausibility.learned.lattice import LONGEST, NONE, Lattice
from pgsolver.plausibility.learned.table import MOST_SCHEMAS, Keys, Matcher, Table, schema_of, values_of
from pgsolver.plausibility.templates import CALIBRATION
from pgsolver.sources.arrays import Floats, by_byte, from_bytes
from pgsolver.sources.interface import Parameters
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidate, Candidates
from pgsolver.trees.labels.tagset import Tagset

FORMAT = 1
STEP = 1 / 128  # weights are whole multiples of this, which makes them small to store
_TRUST = 0.5  # of a candidate's log odds, since candidates that go together repeat the same evidence


class Statement(NamedTuple):
    """A positive `weight` favours the trees in which the statement holds: it is added to their log odds."""

    type: str
    statement: str
    weight: float


def prior(lattice: Lattice) -> Floats:
    """The log weight that each part has from the source's probabilities."""
    odds = np.zeros(len(lattice.kinds) + 1)
    odds[lattice.own] = _TRUST * log_odds(np.array([node.score for node in lattice.nodes]))
    return odds[:NONE]


class LearnedWeights:
    """`keys` are sorted, and `steps` are their weights in units of STEP."""

    def __init__(self, describer: Describer, schemas: Sequence[Schema], keys: Keys, steps: Keys) -> None:
        self._describer, self._schemas, self._keys, self._steps = describer, schemas, keys, steps
        self._matcher, self._table = Matcher.of(schemas), Table(len(keys))
        self._table.weights[self._table.add(keys)] = STEP * steps

    def __len__(self) -> int:
        return len(self._keys)

    def uncalibrated(self) -> LearnedWeights:
        """For another source than the one that they were learned on: the statements carry over, but not the trust."""
        kept = np.array([schema.type != CALIBRATION for schema in self._schemas])[schema_of(self._keys)]
        return LearnedWeights(self._describer, self._schemas, self._keys[kept], self._steps[kept])

    def of_parts(self, words: Sequence[str], lattice: Lattice) -> Floats:
        """The log weight of each part: the source's say, and that of every statement that holds of it."""
        keys, parts = self._matcher.match(lattice, self._describer.describe(words, lattice))
        return prior(lattice) + self._table.sums(self._table.places(keys), parts, len(lattice.kinds))

    def reweigh(self, candidates: Candidates) -> Candidates:
        """The same candidates, each with its probability over all the trees that they can form."""
        if len(candidates.words) > LONGEST:
            return candidates
        lattice = Lattice.of(candidates.spans, candidates.best)
        return rescored(candidates, lattice, lattice.posteriors(self.of_parts(candidates.words, lattice)))

    def statements(self, words: Sequence[str], tree: Sequence[Candidate]) -> list[Statement]:
        """Every weighted statement that holds in a tree, as many times as it holds."""
        if len(words) > LONGEST:
            return []
        certain = [span._replace(score=1.0) for span in tree]
        lattice = Lattice.of(certain, certain)
        keys, _ = self._matcher.match(lattice, self._describer.describe(words, lattice))
        found = []
        weights = self._table.weights[self._table.places(keys)].tolist()
        for key, number, weight in zip(keys.tolist(), schema_of(keys).tolist(), weights, strict=True):
            schema = self._schemas[number]
            if weight and schema.type != CALIBRATION:
                statement = schema.filled([self._describer.values[value] for value in values_of(key)])
                found.append(Statement(schema.type, statement, weight))
        return found

    def parameters(self) -> Parameters:
        values = {
            "format": FORMAT,
            "schemas": [list(schema) for schema in self._schemas],
            "values": list(self._describer.values),
            "buckwalter": self._describer.buckwalter,
        }
        gaps = by_byte(np.diff(self._keys, prepend=0))
        return Parameters(values, {"gaps": gaps, "steps": self._steps.astype(np.int16)})

    @classmethod
    def from_parameters(cls, parameters: Parameters, tagset: Tagset) -> LearnedWeights:
        """Raises ValueError, LookupError or TypeError if they are damaged."""
        values, arrays = parameters
        if values["format"] != FORMAT:
            raise PgsolverError(f"its learned weights have format {values['format']}: upgrade pgsolver to read them")
        schemas = [Schema(*schema) for schema in values["schemas"]]
        keys = from_bytes(arrays["gaps"], "i8").cumsum()
        names = [str(value) for value in values["values"]]
        if not (
            len(schemas) <= MOST_SCHEMAS
            and all(schema.kind in KINDS for schema in schemas)
            and len(names) <= 1 << VALUE_BITS
            and keys.shape == arrays["steps"].shape
            and np.isin(schema_of(keys), range(len(schemas))).all()
        ):
            raise ValueError("the learned weights do not fit their schemas")
        describer = Describer(names, tagset, bool(values["buckwalter"]))
        return cls(describer, schemas, keys, arrays["steps"].astype(np.int64))


def rescored(candidates: Candidates, lattice: Lattice, posteriors: Floats) -> Candidates:
    """The candidates with the `posteriors` of their parts as scores."""
    scores = np.minimum(np.append(posteriors, 0.0)[lattice.own[:-1]], 1.0).tolist()
    spans = tuple(
        [
            Candidate(node.label, node.start, node.end, node.level, score)
            for node, score in zip(lattice.nodes, scores, strict=False)
        ]
    )
    return replace(candidates, spans=spans, best=best_tree(spans))
