"""The errors in prose, or in the annotation of a treebank."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import HeldInput
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.reading import prose_files
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.tasks.checking import GrammarLike
from pgsolver.tasks.corpus import read
from pgsolver.tasks.findings import Finding, Findings, digest
from pgsolver.tasks.findings_file import FindingsLike, as_findings
from pgsolver.tasks.parsing.input import text_files
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.parsing.shipped import opening_of, shipped_for
from pgsolver.tasks.workers.dispatch import Jobs, map_batches

_BATCH = 50
_WORTH_READING = 0.5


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
) -> Findings:
    """The errors in files and folders of prose or of trees, the surest first, each with its place, reason and fix.

    A treebank is judged by what is learned from itself, which can be kept in the file `save` and later be given as the
    `model`; the violations of a `grammar` are added. Without `top`, only the findings worth reading are given.
    A `baseline` holds findings that are not to be given again.
    """
    if top is not None and top < 1:
        raise PgsolverError(f"the number of findings to list must be 1 or more, not {top}")
    known = {each.id for each in as_findings(baseline)} if baseline is not None else set()
    paths = [HeldInput() if path == "-" else path for path in inputs]
    prose = prose_files(paths, encoding, surely=format == "text") if format in (None, "text") else None
    if prose is not None:
        if not prose or save is not None:
            nothing = "there is nothing to check: no trees, and no file named *.txt or *.md"
            raise PgsolverError("only what is learned from trees can be saved, and this is prose" if prose else nothing)
        return _selected(*_in_prose(prose, grammar, model, language, encoding, jobs, progress), known, top, 0.0)

    from pgsolver.tasks.annotation.findings import at_their_words, treebank_findings  # This loads numba.

    if isinstance(model, Model):
        raise PgsolverError("trees are checked with the file that `save` wrote, and not with a parser's model")
    sentences = list(read(*paths, format=format, encoding=encoding, skip_bad=skip_bad))
    rules = None if grammar is None else as_grammar(grammar)
    found = treebank_findings(sentences, rules, model, save, progress)
    chosen = _selected(found, len(sentences), known, top, _WORTH_READING)
    held = next((path for path in paths if path == "-"), "")
    return replace(chosen, findings=tuple(at_their_words(chosen.findings, sentences, encoding, held)))


def _selected(found: list[Finding], sentences: int, known: set[str], top: int | None, least: float) -> Findings:
    unique = list(_with_distinct_ids(found))
    fresh = sorted((each for each in unique if each.id not in known), key=lambda each: -each.confidence)
    shown = fresh[:top] if top else [each for each in fresh if each.confidence >= least]
    return Findings(tuple(shown), sentences, len(unique) - len(fresh), len(fresh) - len(shown))


def _with_distinct_ids(findings: Iterable[Finding]) -> Iterator[Finding]:
    """A sentence that occurs again gets other identifiers, so that each of its findings can be chosen alone."""
    seen = Counter[str]()
    for each in sorted(findings, key=lambda each: (each.sentence, each.word)):
        yield replace(each, id=digest(each.id, seen[each.id])) if seen[each.id] else each
        seen[each.id] += 1


def _in_prose(
    paths: Sequence[PathLike],
    grammar: GrammarLike | None,
    model: ModelLike | None,
    language: str | None,
    encoding: str | None,
    jobs: Jobs,
    progress: Progress,
) -> tuple[list[Finding], int]:
    from pgsolver.tasks.prose.diagnosis import LONGEST, Diagnostician  # This loads numba.
    from pgsolver.tasks.prose.documents import check_passages, passages

    found, sentences, checkers = list[Finding](), 0, dict[ModelLike, Diagnostician]()
    for text in text_files(paths, encoding):
        opening = opening_of([text])
        if not (own := list(passages(opening.texts))):
            continue
        name = shipped_for(opening.words, language, text.file).dependencies if model is None else model
        if name not in checkers:
            checkers[name] = Diagnostician(as_model(name), None if grammar is None else as_grammar(grammar))
        batches = map_batches(partial(check_passages, checkers[name]), own, jobs, _BATCH)
        for done, checked in enumerate((each for batch in batches for each in batch), 1):
            found += [replace(each, sentence=sentences + each.sentence) for each in checked.findings]
            sentences += checked.sentences
            progress("Checking lines", done, len(own))
            if checked.skipped:
                warn(f"{text.file}:{checked.passage.line}: a sentence of more than {LONGEST} words was not checked")
    return found, sentences
