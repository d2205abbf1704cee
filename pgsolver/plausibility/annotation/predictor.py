"""Each decision predicted from the rest, by the shared tagger. No sentence is judged by a model that has seen it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pgsolver.plausibility.annotation.decisions import (
    ATTACHMENT,
    FEATURE,
    PASSED_OVER,
    TAG,
    TAKEN,
    Proposal,
    Question,
    Scheme,
)
from pgsolver.sources.arrays import Arrays, Floats, Indices, section, under
from pgsolver.sources.interface import Parameters, Progress
from pgsolver.sources.tagger.features import hashed
from pgsolver.sources.tagger.model import Examples, Parts, Weights, classify, fit
from pgsolver.trees.sentence import Sentence, words_of

_FOLDS, _FOLDS_IF_SMALL, _SMALL = 4, 8, 40_000
_EPOCHS = 3
_FLOOR = 1e-5  # No decision is held to be less likely.
_BLOCK = 50_000
_SMALLEST = 0.06
_BATCH = 250

# This applies some work to successive batches of items of some size, here or in other processes.
Spread = Callable[[Callable[[list[Any]], Any], Iterable[Any], int], Iterable[Any]]
_Part = tuple[NDArray[np.uint32], Indices, list[str]]


class Table(NamedTuple):
    """All the decisions of one kind in some sentences, in their order. `values` are numbers in `names`."""

    facts: NDArray[np.uint32]
    sentences: Indices
    nodes: Indices
    targets: Indices
    values: Indices
    names: list[str]


def _in_turn(work: Callable[[list[Any]], Any], items: Iterable[Any], size: int) -> list[Any]:
    rest = list(items)
    return [work(rest[start : start + size]) for start in range(0, len(rest) or 1, size)]


def tables_of(scheme: Scheme, sentences: Sequence[Sentence], spread: Spread = _in_turn) -> dict[str, Table]:
    """The decisions of some sentences, by their question."""
    names: dict[str, dict[str, int]] = {name: {} for name in scheme.questions} | {
        ATTACHMENT: {PASSED_OVER: 0, TAKEN: 1}
    }
    facts: dict[str, list[NDArray[np.uint32]]] = {name: [] for name in names}
    rows: dict[str, list[Indices]] = {name: [] for name in names}
    for batch in spread(partial(_parts_of, scheme), enumerate(sentences), _BATCH):
        for name, (own_facts, own_rows, values) in batch.items():
            numbers = np.array([names[name].setdefault(value, len(names[name])) for value in values], np.int32)
            facts[name].append(own_facts)
            rows[name].append(np.column_stack([own_rows[:, :3], numbers[own_rows[:, 3]]]))
    return {name: Table(np.vstack(facts[name]), *np.vstack(rows[name]).T, list(names[name])) for name in names}  # type: ignore[call-arg]


def _parts_of(scheme: Scheme, batch: list[tuple[int, Sentence]]) -> dict[str, _Part]:
    """The facts and the rows of each question, and the values that those rows number."""
    decided = [(number, scheme.decisions(sentence)) for number, sentence in batch]
    found = {}
    for name, question in scheme.questions.items():
        values: dict[str, int] = {}
        pairs = [(number, decision) for number, decisions in decided for decision in decisions[name]]
        rows = [(number, own.node, own.target, values.setdefault(own.value, len(values))) for number, own in pairs]
        found[name] = question.table([own for _, own in pairs]), np.array(rows, np.int32).reshape(-1, 4), list(values)
    return found


class Opinion(NamedTuple):
    """`likelihood` sums the log probabilities of all a sentence's decisions."""

    likelihood: float
    proposals: list[Proposal]


@dataclass(frozen=True)
class _Answerer:
    """For one question: the possible values, and the weights of each fold."""

    name: str
    question: Question
    names: list[str]
    folds: list[Weights]

    def probabilities(self, table: Table, rows: Indices, fold: int) -> Floats:
        found = classify(self.question.keys(table.facts[rows]), self.folds[fold], _parts(self.name, self.names))
        if self.name == FEATURE:
            features = np.array([each.partition("=")[0] for each in self.names])
            own = np.array([each.partition("=")[0] for each in table.names])
            found = found * (own[:, None] == features)[table.values[rows]]
            found /= found.sum(axis=1, keepdims=True) + 1e-300
        return found


def coarse_value(question: str, value: str) -> str:
    """A tag shares its part of speech with others, and a relation its universal part."""
    return value.partition(" " if question == TAG else ":")[0]


def _parts(question: str, names: Sequence[str]) -> Parts:
    return Parts.of(dict.fromkeys([name, coarse_value(question, name)]) for name in names)  # type: ignore[misc]


class Predictor:
    def __init__(self, scheme: Scheme, answerers: Sequence[_Answerer]) -> None:
        self.scheme, self._answerers = scheme, answerers

    @classmethod
    def train(
        cls,
        scheme: Scheme,
        sentences: Sequence[Sentence],
        tables: Mapping[str, Table],
        progress: Progress,
        spread: Spread,
    ) -> Self:
        """One set of weights for each question and each fold of the sentences, learned from the other folds."""
        count = _FOLDS if len(tables[TAG].nodes) > _SMALL else _FOLDS_IF_SMALL
        wanted = [(name, fold) for name, table in tables.items() for fold in range(count if len(table.facts) else 0)]
        weights, work = defaultdict(list), partial(_fit, scheme, tables, _fold_keys(sentences) % count)
        for done, ((name, _), fitted) in enumerate(zip(wanted, spread(work, wanted, 1), strict=True), 1):
            progress("Learning from the treebank", done, len(wanted))
            weights[name].append(fitted)
        return cls(
            scheme, [_Answerer(name, scheme.questions[name], tables[name].names, own) for name, own in weights.items()]
        )

    def opinions(
        self, sentences: Sequence[Sentence], least: float, tables: Mapping[str, Table] | None = None, most: int = 1
    ) -> list[Opinion]:
        """For each decision, the `most` likely other values whose log odds against it are at `least` so high."""
        tables = tables or tables_of(self.scheme, sentences)
        totals, proposals = np.zeros(len(sentences)), [list[Proposal]() for _ in sentences]
        fold_keys = _fold_keys(sentences)
        for answerer in self._answerers:
            table = tables[answerer.name]
            folds = fold_keys[table.sentences] % len(answerer.folds)
            for fold in range(len(answerer.folds)):
                judge = _attachments if answerer.name == ATTACHMENT else _values
                for owners, logs, found in judge(
                    answerer, table, np.flatnonzero(folds == fold).astype(np.int32), fold, least, most
                ):
                    totals += np.bincount(owners, logs, len(sentences))
                    for owner, proposal in found:
                        proposals[owner].append(proposal)
        return list(map(Opinion, totals.tolist(), proposals))

    def parameters(self) -> Parameters:
        arrays: Arrays = {}
        for each in self._answerers:
            for fold, weights in enumerate(each.folds):
                arrays |= under(f"{each.name}{fold}", weights.packed())
        return Parameters(
            {each.name: {"values": each.names, "folds": len(each.folds)} for each in self._answerers}, arrays
        )

    @classmethod
    def from_parameters(cls, scheme: Scheme, parameters: Parameters) -> Self:
        answerers = []
        for name, own in parameters.values.items():
            size = _parts(name, own["values"]).size
            folds = [
                Weights.unpacked(section(f"{name}{fold}", parameters.arrays), size) for fold in range(own["folds"])
            ]
            answerers.append(_Answerer(name, scheme.questions[name], own["values"], folds))
        return cls(scheme, answerers)


def _fit(
    scheme: Scheme, tables: Mapping[str, Table], folds: NDArray[np.int64], wanted: list[tuple[str, int]]
) -> Weights:
    [(name, fold)] = wanted
    kept = folds[(table := tables[name]).sentences] != fold
    examples = Examples(scheme.questions[name].keys(table.facts[kept]), table.values[kept], np.zeros(kept.sum()), 0)
    return fit(examples, _parts(name, table.names), fold, _EPOCHS, _SMALLEST)


def _fold_keys(sentences: Sequence[Sentence]) -> NDArray[np.int64]:
    """A fold goes by the words alone. So copies of a sentence share one, and it stays the same after any edit."""
    return np.array(hashed(" ".join(words_of(each)).lower() for each in sentences), np.int64)


_Judged = tuple[Indices, Floats, list[tuple[int, Proposal]]]


def _values(answerer: _Answerer, table: Table, rows: Indices, fold: int, least: float, most: int) -> Iterator[_Judged]:
    known = {name: number for number, name in enumerate(answerer.names)}
    numbers = np.array([known.get(name, -1) for name in table.names], np.int32)
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        logs = np.log(answerer.probabilities(table, block, fold) + _FLOOR)
        chosen, places = numbers[table.values[block]], np.arange(len(block))
        own = np.where(chosen >= 0, logs[places, chosen], np.log(_FLOOR))
        logs[places[chosen >= 0], chosen[chosen >= 0]] = -np.inf
        found = []
        for place in np.flatnonzero(logs.max(axis=1) - own >= least).tolist():
            for value in np.argsort(-logs[place])[:most].tolist():
                if (odds := float(logs[place, value] - own[place])) >= least and logs[place, value] > np.log(
                    2 * _FLOOR
                ):
                    proposal = Proposal(answerer.name, int(table.nodes[block[place]]), answerer.names[value], 0, odds)
                    found.append((int(table.sentences[block[place]]), proposal))
        yield table.sentences[block], own, found


def _attachments(
    answerer: _Answerer, table: Table, rows: Indices, fold: int, least: float, most: int
) -> Iterator[_Judged]:
    """The odds of each attachment are shared out among those of its node."""
    if not len(rows):
        return
    shares = answerer.probabilities(table, rows, fold) + _FLOOR
    odds, is_taken = shares[:, 1] / shares[:, 0], table.values[rows] == 1
    firsts, groups = np.flatnonzero(is_taken), np.cumsum(is_taken) - 1
    logs = np.log(odds / np.add.reduceat(odds, firsts)[groups] + _FLOOR)
    against = np.where(is_taken, -np.inf, logs - logs[firsts][groups])
    is_wanted = (against >= least) & ((against == np.maximum.reduceat(against, firsts)[groups]) | (most > 1))
    found = [
        (int(table.sentences[row]), Proposal(ATTACHMENT, int(table.nodes[row]), TAKEN, int(table.targets[row]), each))
        for row, each in zip(rows[is_wanted].tolist(), against[is_wanted].tolist(), strict=True)
    ]
    yield table.sentences[rows[firsts]], logs[firsts], found
