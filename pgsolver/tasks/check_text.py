"""The findings in files of prose."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pgsolver.checking import stages
from pgsolver.checking.findings import Finding, Fix
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.pipeline import TextChoice
from pgsolver.checking.text.rewording import TypedSentence, TypedVerdict
from pgsolver.checking.text.tables import morphology_of
from pgsolver.checking.thresholds import LONGEST
from pgsolver.checking.wording.text import fix_of
from pgsolver.errors import PgsolverError
from pgsolver.formats.model_file import CHECKER, reading
from pgsolver.formats.prose.passage import Passage
from pgsolver.formats.text.language import identify
from pgsolver.formats.treebanks.entries import MAX_WORDS, TOO_LONG
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.grammar import Grammar
from pgsolver.sources.interface import DependencySource
from pgsolver.tasks.parsing.input import written_sentences
from pgsolver.tasks.parsing.model import Model
from pgsolver.trees.dependencies import to_phrases
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.surface import as_written, unparsed


class CheckedSentence(NamedTuple):
    """`verdict` is None if the sentence was too long to check. Its `errors` go by their words."""

    typed: TypedSentence
    verdict: TypedVerdict | None
    errors: list[tuple[Finding, TextChoice]]

    @property
    def analysis(self) -> Analysis:
        """The reading in which the surest error shows."""
        assert self.verdict is not None
        surest = max((choice for _, choice in self.errors), key=lambda choice: choice.confidence, default=None)
        return (surest.violation if surest and surest.violation else self.verdict).analysis


class TextFindings(NamedTuple):
    """What is kept of one checked sentence, which is on this `line`.

    If they are asked for, `tree` is the sentence as it was parsed, and `mended` has it after each fix.
    """

    line: int
    is_skipped: bool
    findings: list[Finding]
    tree: Sentence | None
    mended: dict[Fix, Sentence]


class TextChecker:
    """A dependency model's pipeline for typed sentences. A `grammar` replaces the one that the model checks with."""

    def __init__(self, model: Model, grammar: Grammar | None = None) -> None:
        self._arguments, parser = (model, grammar), model.parser
        if not isinstance(parser, DependencySource) or parser.analyser is None or CHECKER not in model.parts:
            cause = "this model cannot check text: that takes one which this release has trained on CoNLL-U"
            raise PgsolverError(cause, model.file)
        if grammar and not grammar.view.kind.marks_heads:
            raise PgsolverError(
                "text is checked with a grammar of dependency trees, such as english-ud, and this is none"
            )
        parser.prepare()
        with reading(model.file):
            checker, own = CheckerModel.from_parameters(model.parts[CHECKER], model.file)
            self.grammar, morphology = grammar or own, morphology_of(parser.analyser, checker.conventions)
            self.pipeline = stages.for_text(checker, self.grammar, parser, morphology)

    def __reduce__(self) -> tuple[object, ...]:
        return TextChecker, self._arguments

    def check(self, batch: Iterable[Passage]) -> list[CheckedSentence]:
        """Each sentence of some passages, with its errors."""
        sentences = [typed for passage in batch for typed in self.sentences(passage)]
        results = iter(self.pipeline([typed for typed in sentences if len(typed.forms) <= LONGEST]).items())
        checked = []
        for typed in sentences:
            verdict, errors = next(results) if len(typed.forms) <= LONGEST else (None, [])
            checked.append(CheckedSentence(typed, verdict, sorted(errors, key=lambda error: error[0].word)))
        return checked

    def sentences(self, passage: Passage) -> Iterator[TypedSentence]:
        """Split a passage."""
        start = len(passage.text) - len(passage.text.lstrip())
        for written in written_sentences(passage.text, self.pipeline.morphology.segment):
            if len(written) > MAX_WORDS:
                raise PgsolverError(TOO_LONG, passage.file, passage.line)
            yield TypedSentence(written, passage, start)
            start += sum(len(token.text + token.after) for token in written)

    def findings(self, with_trees: bool, language: str, batch: Sequence[Passage]) -> list[TextFindings]:
        """Like `check`, but with no more than a worker need send back. `language` is the code of the document's."""
        own = (
            checked._replace(errors=[]) if _is_quoted(checked, language) else checked for checked in self.check(batch)
        )
        return [self._kept(checked, with_trees) for checked in own]

    def _kept(self, checked: CheckedSentence, with_trees: bool) -> TextFindings:
        typed, passage, findings = checked.typed, checked.typed.passage, [finding for finding, _ in checked.errors]
        line = typed.position(0)[0]
        if not with_trees:
            return TextFindings(line, checked.verdict is None, findings, None, {})
        parsed = checked.analysis.sentence.dependencies if checked.verdict else None
        tree = as_written(parsed, typed.written) if parsed else unparsed(typed.written)
        texts = {
            fix: repair.text
            for finding, choice in checked.errors
            for repair in choice.candidates
            if (fix := fix_of(repair, finding.line or 0))
        }
        sentence = Sentence(to_phrases(tree) if parsed else None, 1, passage.file, line, None, tree)
        mended = dict(zip(texts, self.pipeline.parsed(list(texts.values())), strict=True))
        return TextFindings(line, checked.verdict is None, findings, sentence, mended)


def _is_quoted(checked: CheckedSentence, language: str) -> bool:
    """A paper quotes examples and titles in other languages, which are not for this model to correct."""
    typed = checked.typed
    return (
        bool(checked.errors) and typed.passage.origin.is_marked_up and identify(typed.text, [language]).code != language
    )
