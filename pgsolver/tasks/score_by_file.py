"""Several inputs scored apart in one pass, and the properties on which they differ."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import groupby
from operator import itemgetter
from typing import Any

from pgsolver.errors import PgsolverError, held_warnings, warn
from pgsolver.formats.treebanks.nltk_trees import is_nltk_tree
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.properties import Property
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.corpus import Trees, sentences_of
from pgsolver.tasks.coverage import LabelCounts, warn_of_unknown_labels
from pgsolver.tasks.rates import RISK, Rate, most_unlike
from pgsolver.tasks.verdict_counts import Difference, FileScores, Judging, Rates, Scores, VerdictCounts
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

# What a rate is of: the name of a table, and a key in it.
_Measure = tuple[str, Any]
_SENTENCES, _PHRASES = ("sentences", None), ("phrases", None)


def named_inputs(trees: Trees) -> list[tuple[str, Trees]]:
    """A path is named as it was given, an entry of a dictionary by its key, and other trees by their place."""
    if isinstance(trees, Mapping):
        return [(str(name), own) for name, own in trees.items()]
    inputs: list[tuple[str, Trees]] = []
    for own in [trees] if isinstance(trees, str) or not isinstance(trees, Iterable) else trees:
        if isinstance(own, Tree | Sentence) or is_nltk_tree(own):
            raise PgsolverError(
                "scoring by file takes a list of inputs, each a path or a list of trees, not bare trees"
            )
        inputs.append((os.fspath(own) if isinstance(own, str | os.PathLike) else f"input {len(inputs) + 1}", own))
    return inputs


def score_by_file(
    checker: Checker, inputs: Iterable[tuple[str, Trees]], jobs: Jobs, judge: Judging | None = None
) -> Scores:
    """The pooled scores of some named inputs, with `by_file` and `differences`."""
    files: list[tuple[str, _Counts]] = []

    def placed_sentences() -> Iterator[tuple[int, Sentence]]:
        for place, (name, trees) in enumerate(inputs):
            files.append((name, _Counts()))
            yield from ((place, sentence) for sentence in sentences_of(trees))

    # The test needs only the pooled rate of a property, so no input keeps its own.
    pooled_rates: dict[_Measure, Rate] = defaultdict(Rate)
    for parts in map_batches(partial(_count_batch, checker, judge), placed_sentences(), jobs):
        for place, verdicts, labels, rates in parts:
            counts = files[place][1]
            counts.verdicts.update(verdicts)
            counts.labels.update(labels)
            for measure, rate in rates.items():
                (pooled_rates if measure[0] == "property" else counts.rates)[measure] += rate
    if not files:
        raise PgsolverError("scoring by file needs at least one input")
    verdicts_by_file = [counts.verdicts for _, counts in files]
    pooled = _joined(verdicts_by_file).scores(checker.grammar)
    violated = {score.property: pooled_rates["property", score.property.key] for score in pooled.most_violated()}
    return replace(
        pooled,
        inputs=len(files),
        by_file=[_file_scores(checker, name, counts) for name, counts in files],
        differences=_differences(violated, verdicts_by_file),
    )


@dataclass
class _Counts:
    """What is kept of one input."""

    verdicts: VerdictCounts = field(default_factory=VerdictCounts)
    labels: LabelCounts = field(default_factory=LabelCounts)
    rates: dict[_Measure, Rate] = field(default_factory=lambda: defaultdict(Rate))


def _count_batch(
    checker: Checker, judge: Judging | None, batch: list[tuple[int, Sentence]]
) -> list[tuple[int, VerdictCounts, LabelCounts, dict[_Measure, Rate]]]:
    """A batch may run from one input into the next, so that many small inputs still keep the workers busy."""
    parts = []
    for place, pairs in groupby(batch, itemgetter(0)):
        analyses = checker.analyse([sentence for _, sentence in pairs])
        parts.append((place, VerdictCounts.of(analyses, judge), LabelCounts.of(analyses), _rates(analyses)))
    return parts


def _rates(analyses: list[Analysis]) -> dict[_Measure, Rate]:
    measures_of = cache(_measures)
    sentences: Counter[tuple[_Measure, int, int]] = Counter()
    for analysis in analyses:
        if analysis.sentence.tree is None:
            continue
        evaluated, violated = Counter([_SENTENCES]), Counter({_SENTENCES: int(analysis.violates)})
        for own_evaluated, own_violated in map(measures_of, analysis.characterizations):
            evaluated.update(own_evaluated)
            violated.update(own_violated)
        sentences.update((measure, count, violated.get(measure, 0)) for measure, count in evaluated.items())
    rates: dict[_Measure, Rate] = defaultdict(Rate)
    for (measure, evaluations, violations), alike in sentences.items():
        rates[measure] += Rate.of(evaluations, violations, alike)
    return rates


def _measures(characterization: Characterization) -> tuple[list[_Measure], list[_Measure]]:
    """The measures that a phrase is evaluated for, and those that it violates, each as many times as it counts."""
    if characterization.category is None:
        return [], []

    def measures(properties: Iterable[Property]) -> list[_Measure]:
        found: list[_Measure] = [_PHRASES, ("category", characterization.production.category)]
        for prop in properties:
            found += ("type", prop.type), ("category-type", (prop.category, prop.type)), ("property", prop.key)
        return found

    violated = characterization.violated
    return measures([*characterization.satisfied, *violated]), measures(violated) if violated else []


def _joined(verdicts_by_file: list[VerdictCounts]) -> VerdictCounts:
    """The counts of all the inputs as one corpus, through which the numbers of the sentences run on."""
    joined = VerdictCounts()
    for verdicts in verdicts_by_file:
        before = joined.totals["sentences"]
        instances = {key: first._replace(sentence=before + first.sentence) for key, first in verdicts.instances.items()}
        joined.update(replace(verdicts, instances=instances))
    return joined


def _file_scores(checker: Checker, name: str, counts: _Counts) -> FileScores:
    """Unknown labels are reported for each input, since one with another tagset would be lost among the rest."""
    with held_warnings() as messages:
        warn_of_unknown_labels(counts.labels, checker.grammar, checker.view, checker.readings)
    scores = counts.verdicts.scores(checker.grammar)
    for message in (*messages, *(scores.estimate.caveats if scores.estimate else ())):
        warn(f"{name}: {message}")

    def table(wanted: str) -> dict[Any, Rate]:
        return dict(sorted((key, rate) for (kind, key), rate in counts.rates.items() if kind == wanted))

    tables = table("category"), table("type"), table("category-type")
    rates = Rates(counts.rates[_SENTENCES], counts.rates[_PHRASES], *tables)
    return FileScores(**vars(scores), file=name, rates=rates)


def _differences(violated: dict[Property, Rate], verdicts_by_file: list[VerdictCounts]) -> list[Difference]:
    """Bonferroni's correction counts the properties that could differ: violated, and evaluated in several inputs."""
    tested = []
    for prop, rate in violated.items():
        tallies = [verdicts.tally(prop) for verdicts in verdicts_by_file]
        if sum(tally.evaluated > 0 for tally in tallies) > 1:
            p_value, outlier = most_unlike([(tally.violated, tally.satisfied) for tally in tallies], rate.design_effect)
            tested.append(Difference(prop, tallies, outlier, p_value))
    corrected = [difference._replace(p_value=difference.p_value * len(tested)) for difference in tested]
    return sorted((found for found in corrected if found.p_value < RISK), key=lambda found: found.p_value)
