"""The errors in prose, or in the annotation of a treebank."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from pgsolver.checking.baseline import Baseline
from pgsolver.checking.findings import Finding, Findings, Fix
from pgsolver.checking.findings_file import FindingsLike, as_findings
from pgsolver.checking.fingerprints import Fingerprint, LineIndex
from pgsolver.checking.origins import folder_of
from pgsolver.checking.thresholds import LONGEST, WORTH_READING
from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import held_inputs, read_lines, source_name
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.output import PathLike
from pgsolver.formats.prose.markup import FORMATS
from pgsolver.formats.prose.reading import passages_of
from pgsolver.formats.text.language import identify
from pgsolver.formats.treebanks.reading import prose_files
from pgsolver.grammar.grammar import Grammar
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.tasks.characterize import GrammarLike
from pgsolver.tasks.corpus import read
from pgsolver.tasks.parsing.input import refuse_endless
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.parsing.shipped import SHIPPED, counterpart, shipped_for
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.sentence import Sentence

_BATCH = 20
_OPENING = 3000  # This many characters tell the language.


def check(
    *inputs: PathLike,
    grammar: GrammarLike | None = None,
    model: ModelLike | None = None,
    language: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    top: int | None = None,
    baseline: FindingsLike | None = None,
    save: PathLike | None = None,
    skip_bad: bool = False,
    jobs: Jobs = 1,
    progress: Progress = no_progress,
    neural: bool = False,
) -> Findings:
    """The errors in files and folders of prose or of trees, the surest first, each with its place, reason and fix.

    A treebank is judged by what is learned from itself, which can be kept in the file `save` and later be given as the
    `model`; the violations of a `grammar` are added. Without `top`, only the findings worth reading are given.
    A `baseline` holds findings that are not to be given again. With `neural`, prose is parsed by the neural counterpart
    of the shipped model.
    """
    checking = Checking(
        grammar, model, language, format, encoding, top, baseline, save, skip_bad, jobs, progress, neural
    )
    return checking.run(inputs).findings


class Inspection(NamedTuple):
    """The findings, with the `sentences` that they are in and the `grammar` that was learned or used.

    For prose, `mended` has the tree after each fix.
    """

    findings: Findings
    sentences: list[Sentence]
    grammar: Grammar | None
    mended: dict[Fix, Sentence]


@dataclass(frozen=True)
class Checking:
    """The arguments of `check`. Prose keeps its trees only `with_trees`."""

    grammar: GrammarLike | None
    model: ModelLike | None
    language: str | None
    format: str | None
    encoding: str | None
    top: int | None
    baseline: FindingsLike | None
    save: PathLike | None
    skip_bad: bool
    jobs: Jobs
    progress: Progress
    neural: bool = False
    with_trees: bool = False

    def __post_init__(self) -> None:
        if self.top is not None and self.top < 1:
            raise PgsolverError(f"the number of findings to list must be 1 or more, not {self.top}")

    @cached_property
    def silence(self) -> Baseline:
        """The findings that are not to be given."""
        return Baseline(
            Findings((), 0) if self.baseline is None else as_findings(self.baseline), folder_of(self.baseline)
        )

    def run(self, inputs: Iterable[PathLike]) -> Inspection:
        """Check files of prose or of trees, whichever they hold."""
        paths = held_inputs(inputs)
        if (prose := self.prose_files(paths)) is not None:
            return self.of_prose(prose)
        if self.neural:
            warn("--neural has no effect on trees, which are checked by what is learned from them")
        sentences = list(read(*paths, format=self.format, encoding=self.encoding, skip_bad=self.skip_bad))
        return self.of_trees(sentences, paths)

    def prose_files(self, paths: Sequence[PathLike]) -> list[PathLike] | None:
        """None if the input is trees."""
        is_text = self.format in FORMATS
        prose = prose_files(paths, self.encoding, surely=is_text) if is_text or self.format is None else None
        if prose is not None and (not prose or self.save is not None):
            nothing = "there is nothing to check: no trees, and no file named *.txt, *.md or *.tex"
            raise PgsolverError("only what is learned from trees can be saved, and this is prose" if prose else nothing)
        return prose

    def of_trees(self, sentences: list[Sentence], paths: Sequence[PathLike]) -> Inspection:
        """If the `paths` that they were read from include standard input, it must be held."""
        from pgsolver.tasks.check_trees import among_twins, at_their_words, treebank_findings  # This loads numba.

        if isinstance(self.model, Model):
            raise PgsolverError("trees are checked with the file that `save` wrote, and not with a parser's model")
        silence, rules = self.silence, None if self.grammar is None else as_grammar(self.grammar)
        found, learned = treebank_findings(sentences, rules, self.model, self.save, self.progress, self.jobs)
        chosen = silence.selected(among_twins(found, sentences), len(sentences), self.top, WORTH_READING)
        held = next((path for path in paths if path == "-"), "")
        placed = tuple(at_their_words(chosen.findings, sentences, self.encoding, held))
        return Inspection(replace(chosen, findings=placed), sentences, learned, {})

    def of_prose(self, paths: Sequence[PathLike]) -> Inspection:
        """Each file is checked with the model of its own language, unless one is given."""
        silence, rules = self.silence, None if self.grammar is None else as_grammar(self.grammar)
        found, count, checkers = list[Finding](), 0, dict[ModelLike, "TextChecker"]()
        sentences, mended = list[Sentence](), dict[Fix, Sentence]()
        for path in paths:
            lines, file = list(read_lines(path, self.encoding)), source_name(path)
            if not (own := passages_of(lines, file, self.format)):
                continue
            for passage in own:
                refuse_endless(passage.text, passage.file, passage.line)
            opening = " ".join(passage.text[:_OPENING] for passage in own[:_OPENING])[:_OPENING]
            name, index = self.model or shipped_for(opening, self.language, file).dependencies, LineIndex(lines)
            if name not in checkers:
                from pgsolver.tasks.check_text import TextChecker  # This loads numba.

                if checkers and self.with_trees:
                    raise PgsolverError("this is in another language than the files before it", file)
                checkers[name] = TextChecker(as_model(counterpart(name, self.neural)), rules)
            work = partial(checkers[name].findings, self.with_trees, identify(opening, SHIPPED).code)
            for done, batch in enumerate(map_batches(work, own, self.jobs, _BATCH)):
                self.progress("Checking lines", done * _BATCH, len(own))
                for checked in batch:
                    count += 1
                    found += [_placed(finding, count, index) for finding in checked.findings]
                    sentences += [replace(checked.tree, number=count)] if checked.tree else []
                    mended |= checked.mended
                    if checked.is_skipped:
                        warn(f"{file}:{checked.line}: a sentence of more than {LONGEST} words was not checked")
        used = next((checker.grammar for checker in checkers.values()), None)
        return Inspection(silence.selected(found, count, self.top, 0.0), sentences, used, mended)


def _placed(finding: Finding, sentence: int, index: LineIndex) -> Finding:
    """With its sentence's number, and the rank of its line among those that are the same."""
    fingerprint = Fingerprint.read(finding.fingerprint)
    ranked = fingerprint.among(index.alike(fingerprint), finding.line or 0)
    return replace(finding, sentence=sentence, fingerprint=str(ranked))
