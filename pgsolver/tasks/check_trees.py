"""The findings in a treebank."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from pgsolver.checking import stages, thresholds
from pgsolver.checking.annotation.model import AnnotationModel
from pgsolver.checking.annotation.pipeline import AnnotationPipeline, Doubted
from pgsolver.checking.findings import Finding
from pgsolver.checking.fingerprints import Fingerprint, tree_digest
from pgsolver.errors import PgsolverError, held_warnings, warn
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.source import Source
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import AGREEMENT, LINEARITY, UNIQUENESS, Property
from pgsolver.sources.interface import Progress
from pgsolver.tasks.induce import induce
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.sentence import Sentence, words_of

_BATCH = 200


def treebank_findings(
    everything: Sequence[Sentence],
    rules: Grammar | None,
    saved: PathLike | None,
    save: PathLike | None,
    progress: Progress,
    jobs: Jobs,
) -> tuple[list[Finding], Grammar]:
    """The findings, each with the line of its sentence; and the grammar that was learned."""
    sentences = [own for own in everything if words_of(own) and (not own.dependencies or own.dependencies.is_parsed)]
    if not sentences:
        raise PgsolverError("there is no tree to check")
    for sentence in sentences:
        sentence.require(sentences[0].kind, "check dependency trees and phrase-structure trees apart")

    def spread(work: Callable[[list[Any]], Any], items: Iterable[Any], size: int) -> Iterator[Any]:
        return map_batches(work, items, jobs, size)

    if saved is None:
        progress("Inducing properties", 0, 1)
        model, tables = AnnotationModel.learn(sentences, _properties(sentences, jobs), progress, spread)
    else:
        model, tables = AnnotationModel.load(saved), None
    for grammar, name in ((model.grammar, "saved evidence"), (rules, "grammar")):
        if grammar is not None:
            sentences[0].require(
                grammar.view.kind, f"the {name} is for {grammar.view.kind.name} trees, and this is none"
            )
    if save is not None:
        model.save(save)
    if saved is None and (words := sum(len(words_of(own)) for own in sentences)) < thresholds.FEWEST_WORDS:
        advice = "check the whole treebank with --save FILE, and then this part with -m FILE"
        warn(f"{words:,} words are too few to learn much from: {advice}")
    found: list[Finding] = []
    for own_rules in (rules, None) if rules else (None,):
        progress("Judging decisions", 0, 1)
        pipeline, taken = (
            stages.for_annotation(model, own_rules),
            {(finding.sentence, finding.word) for finding in found},
        )
        doubted = pipeline.doubted(sentences, tables)
        for done, findings in enumerate(spread(partial(_findings, pipeline), doubted, _BATCH)):
            progress("Weighing fixes", done * _BATCH, len(doubted))
            found += [finding for finding in findings if (finding.sentence, finding.word) not in taken]
    return found, model.grammar


def among_twins(findings: Sequence[Finding], sentences: Sequence[Sentence]) -> list[Finding]:
    """Each fingerprint tells which it is of the sentences in its file that only their place tells apart."""
    numbered, by_words = {sentence.number: sentence for sentence in sentences}, defaultdict(list)
    for sentence in sentences:
        by_words[sentence.file, sentence.identifier, *words_of(sentence)].append(sentence)
    digest_of, ranked = cache(lambda number: tree_digest(numbered[number])), []
    for finding in findings:
        same_words = by_words[finding.file, finding.sent_id, *words_of(numbered[finding.sentence])]
        twins = [own.number for own in same_words if digest_of(own.number) == finding.fingerprint]
        ranked.append(
            replace(finding, fingerprint=str(Fingerprint(finding.fingerprint).among(twins, finding.sentence)))
        )
    return ranked


def _findings(pipeline: AnnotationPipeline, batch: list[Doubted]) -> list[Finding]:
    return [finding for errors in pipeline(batch).values() for finding, _ in errors]


def _properties(sentences: Sequence[Sentence], jobs: Jobs) -> Grammar:
    """Only the types that point at a word. Advice on tagsets would be of no use here, and is held back."""
    least = thresholds.LEAST_SUPPORT
    with held_warnings():
        try:
            whole = induce(
                sentences, min_support=least, min_confidence=thresholds.LEAST_CONFIDENCE, also=["agreement"], jobs=jobs
            )
        except PgsolverError:
            whole = induce(sentences)  # In a handful of trees nothing has such support, but they have categories.

    def is_telling(prop: Property) -> bool:
        return prop.type in (AGREEMENT, LINEARITY, UNIQUENESS) and (prop.support or 0) >= least

    categories = {
        name: Category(name, tuple(filter(is_telling, own.properties))) for name, own in whole.categories.items()
    }
    return Grammar({name: own for name, own in categories.items() if own.properties} or categories, whole.view)


def at_their_words(
    findings: Sequence[Finding], sentences: Sequence[Sentence], encoding: str | None, held: PathLike
) -> list[Finding]:
    """With the line of the word at fault, where the file shows it. `held` stands for standard input."""

    @lru_cache(1)
    def source(file: str) -> Source | None:
        try:
            return Source(file if Path(file).is_file() else held, encoding) if Path(file).is_file() or held else None
        except PgsolverError:
            return None

    lines, numbered = {}, {sentence.number: sentence for sentence in sentences}
    for finding in sorted(findings, key=lambda own: own.sentence):
        opened = source(finding.file) if finding.file else None
        lines[finding.id] = opened and opened.line_of(numbered[finding.sentence], finding.word - 1)
    return [replace(finding, line=lines[finding.id] or finding.line) for finding in findings]
