"""A parser model from a treebank."""

import hashlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import read_text
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.model_file import Archive, read_archive, write_archive
from pgsolver.formats.output import PathLike
from pgsolver.formats.text.habits import token_habits
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility.violations import satisfaction_bonus
from pgsolver.sources.interface import Parameters, no_progress
from pgsolver.sources.registry import SOURCES, SourceKind, Value, source_named
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.induce import induce
from pgsolver.tasks.parsing import learn_weights as learning
from pgsolver.tasks.parsing.model import Model, load_model
from pgsolver.tasks.workers.dispatch import process_count
from pgsolver.trees.kinds import DEPENDENCIES, PHRASE_STRUCTURE
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

_WANTED = {
    DEPENDENCIES: "dependency trees (CoNLL-U), and this is a phrase-structure tree",
    PHRASE_STRUCTURE: "phrase-structure trees; for these, use --source transition",
}


def train(
    trees: Trees,
    *,
    source: str | None = None,
    settings: Mapping[str, Value] | None = None,
    grammar: Grammar | PathLike | None = None,
    stated: Grammar | PathLike | None = None,
    tagset: PathLike | Tagset | None = None,
    granularity: str | None = None,
    description: str = "",
    learn_weights: bool = False,
    seed: int | None = None,
    jobs: int = 1,
    checkpoint: PathLike | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Model:
    """Train a source: by default the PCFG, or for dependency trees a whole pipeline from raw text.

    The model carries `grammar`, or else one induced from the same trees.
    A pipeline also checks typed sentences, with the `stated` properties and those that it induces beside them.
    With `learn_weights` it also carries learned weights, which take minutes and make its parses better.
    A source that trains in rounds saves each to the file `checkpoint`, and goes on from it if it exists.
    `progress` is called with the name of a stage, the steps done in it and its steps in all.
    """
    everything = list(sentences_of(trees))
    kind = source_named(source := source or default_source(everything), everything[0].kind if everything else None)
    seeded = {"seed": seed} if seed is not None and "seed" in kind.settings else {}
    chosen = kind.read_settings({**(settings or {}), **seeded})
    paths = {name: getattr(chosen, name) for name, setting in kind.settings.items() if setting.is_file}
    files = {name: read_text(path) for name, path in paths.items() if path}
    given = None if grammar is None else as_grammar(grammar)
    rules = None if stated is None else as_grammar(stated)
    if rules and not (kind.trees is DEPENDENCIES and rules.view.kind is DEPENDENCIES):
        raise PgsolverError("stated properties are for checking typed sentences, and need dependency trees and labels")
    sentences = _usable(everything, kind)
    originals = [sentence.tree for sentence in sentences if sentence.tree]
    if learn_weights:
        learning.check_learnable(kind, originals)
    induced = _induced(sentences, given, tagset, granularity, jobs)
    grammar = given or induced
    stored = asdict(chosen) | {name: Path(path).name for name, path in paths.items()}
    view = replace(grammar.view, keep_empty=False)
    # A source's `train` takes those of these that it has a use for.
    offered: dict[str, Any] = {
        "bonus_of": partial(satisfaction_bonus, grammar),
        "files": files,
        "jobs": process_count(jobs),
    }
    if start := getattr(chosen, "start", ""):
        offered["start"] = load_model(start).parser
    accepted = inspect.signature(kind.train).parameters
    if checkpoint is not None and "checkpoint" in accepted:
        run = source, stored, view.tagset.name, view.granularity
        offered["checkpoint"] = CheckpointFile(Path(checkpoint), _fingerprint(run, originals))
    offered |= {"trees": originals, "view": view, "treebank": [each.dependencies for each in sentences]}
    extras = {name: value for name, value in offered.items() if name in accepted}
    parser = kind.train(settings=chosen, progress=progress or no_progress, **extras)
    habits = token_habits([tree.words() for tree in originals])
    tags = [label for label in induced.labels if label not in induced.categories]
    model = Model(
        source=source, settings=stored, description=description,
        stored_grammar=grammar, parser=parser, habits=habits, categories=list(induced.categories), tags=tags,
    )  # fmt: skip
    if kind.trees is DEPENDENCIES:
        from pgsolver.tasks.parsing.checker_training import with_checker

        model = with_checker(model, offered["treebank"], progress or no_progress, rules)
    return learning.learn_weights(model, sentences, jobs=jobs, progress=progress) if learn_weights else model


def default_source(sentences: Sequence[Sentence]) -> str:
    """The first that learns from this kind of tree."""
    return next(each.name for each in SOURCES if not sentences or each.trees is sentences[0].kind)


def _usable(everything: list[Sentence], kind: SourceKind) -> list[Sentence]:
    sentences = [sentence for sentence in everything if sentence.tree]
    if not sentences:
        raise PgsolverError("there is no tree to train on")
    for sentence in sentences:
        sentence.require(kind.trees, f"the {kind.name} source learns from {_WANTED[kind.trees]}")
    if len(sentences) < len(everything):
        warn(f"{len(everything) - len(sentences):,} of {len(everything):,} sentences have no tree, and are left out")
    return sentences


def _induced(
    sentences: list[Sentence], given: Grammar | None, tagset: PathLike | Tagset | None, level: str | None, jobs: int
) -> Grammar:
    """The treebank's own grammar, in the labels of the one given."""
    if given is None:
        return induce(sentences, tagset=tagset, granularity=level or "default", jobs=jobs)
    own = given.view
    asked, _ = choose_view(iter(sentences), tagset or own.tagset, level or own.granularity)
    if (asked.tagset.name, asked.granularity) != (own.tagset.name, own.granularity):
        cause = f"the grammar has tagset {own.tagset.name} and granularity {own.granularity}"
        raise PgsolverError(f"{cause}, and a model shares its grammar's: leave out --tagset and --granularity")
    return induce(sentences, tagset=own.tagset, granularity=own.granularity, jobs=jobs)


def _fingerprint(run: object, trees: list[Tree]) -> str:
    digest = hashlib.sha256(ascii(run).encode())
    for tree in trees:
        digest.update(to_brackets(tree).encode(errors="replace"))
    return digest.hexdigest()


@dataclass(frozen=True)
class CheckpointFile:
    path: Path
    fingerprint: str

    def load(self) -> Parameters | None:
        if not self.path.exists():
            return None
        archive = read_archive(self.path)
        if archive.about.get("fingerprint") != self.fingerprint:
            cause = "this checkpoint is from other trees or settings: give the same ones, or start afresh"
            raise PgsolverError(cause, str(self.path))
        return Parameters(*archive.parts["checkpoint"])

    def save(self, parameters: Parameters) -> None:
        write_archive(Archive({"fingerprint": self.fingerprint}, "", {"checkpoint": parameters}), self.path)
