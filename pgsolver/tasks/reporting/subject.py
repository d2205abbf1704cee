"""What a report is about: trees or prose, the grammar that they meet, and what `check` finds in them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import held_inputs, is_stream
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.model_file import holds_evidence
from pgsolver.formats.output import PathLike
from pgsolver.formats.prose.markup import FORMATS
from pgsolver.formats.prose.reading import passages_of
from pgsolver.formats.shipped import locate
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.tasks.characterize import Checker, MappingLike
from pgsolver.tasks.check import Checking, Inspection
from pgsolver.tasks.corpus import Trees, read, sentences_of
from pgsolver.tasks.parsing.input import Text, text_files
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.parsing.parse import Parsing
from pgsolver.tasks.parsing.setup import Options
from pgsolver.tasks.parsing.shipped import counterpart, opening_of, shipped_for_trees
from pgsolver.tasks.reporting.review import Review, cases_of
from pgsolver.trees.sentence import Sentence, copied


@dataclass(frozen=True)
class Subject:
    """`model` is a parser that helps to rank the suspects. `is_learned` says that the grammar comes from a treebank."""

    sentences: Iterable[Sentence]
    checker: Checker
    review: Review | None = None
    model: Model | None = None
    is_prose: bool = False
    is_learned: bool = False


def subject_of(trees: Trees, checking: Checking, mapping: MappingLike, check: bool) -> Subject:
    """Trees that come with a grammar or a parser are streamed, unless they are to be checked."""
    grammar, model = checking.grammar, checking.model
    is_evidence = (
        model is not None and not isinstance(model, Model) and holds_evidence(locate(model, "model", ".pgm")[0])
    )
    parser = None if model is None or is_evidence else as_model(counterpart(model, checking.neural))
    check = check or is_evidence or checking.top is not None or checking.baseline is not None
    check = check or (grammar is None and model is None)
    if mapping is not None and check:
        raise PgsolverError("findings are in the trees' own labels, so they do not go with a mapping")
    sentences = sentences_of(trees)
    if paths := _paths(trees):
        # A stream of trees for a grammar may be of any length, so it is not held to see whether it is prose.
        if check or parser or checking.format in FORMATS or not any(map(is_stream, paths)):
            paths = held_inputs(paths)
            if (prose := checking.prose_files(paths)) is not None:
                return _of_prose(prose, replace(checking, model=parser or model), mapping)
        sentences = read(*paths, format=checking.format, encoding=checking.encoding, skip_bad=checking.skip_bad)
    if grammar is None and parser:
        grammar = parser.grammar
    if checking.neural and parser is None:
        name, sentences = shipped_for_trees(sentences, checking.language)
        parser = as_model(counterpart(name, neural=True))
    if checking.neural and parser and parser.kind.gives != "phrases":
        warn("--neural has no effect on a report of dependency trees")
    parser = parser if parser and parser.kind.gives == "phrases" else None
    if not check and grammar is not None:
        return Subject(sentences, Checker(grammar, mapping), model=parser)
    numbered = [copied(each, Sentence, number=number) for number, each in enumerate(sentences, 1)]
    checking = checking if is_evidence else replace(checking, model=None)
    inspection = checking.of_trees(numbered, paths)
    assert inspection.grammar is not None
    checker = Checker(_describing_all(inspection.grammar, numbered) if grammar is None else grammar)
    return Subject(numbered, checker, _review(inspection, checking, checker), parser, is_learned=grammar is None)


def _paths(trees: Trees) -> list[PathLike]:
    given = trees if isinstance(trees, list | tuple) else [trees]
    paths: list[PathLike] = [each for each in given if isinstance(each, str | os.PathLike)]
    return paths if len(paths) == len(given) else []


def _of_prose(paths: Sequence[PathLike], checking: Checking, mapping: MappingLike) -> Subject:
    """As in `why --text`, a phrase-structure grammar or model has the text parsed, and gives no findings."""
    from pgsolver.tasks.explanation.text import model_for  # This loads numba.

    grammar = None if checking.grammar is None else as_grammar(checking.grammar)
    model: ModelLike | None = checking.model
    if model is None and grammar is not None and not grammar.view.kind.marks_heads:
        model = model_for(
            opening_of(_unwrapped(paths, checking)).words, checking.language, grammar, None, checking.neural
        )
    if model is not None and (parser := as_model(model)).kind.gives != "dependencies":
        parses = Parsing([parser], None, (), Options()).run(_unwrapped(paths, checking), "raw", True, checking.jobs)
        return Subject((each.sentences[0] for each in parses), Checker(grammar or parser.grammar, mapping))
    checking = replace(checking, grammar=grammar, with_trees=True)
    inspection = checking.of_prose(paths)
    if inspection.grammar is None:
        raise PgsolverError("the input is empty", os.fspath(paths[0]))
    checker = Checker(inspection.grammar)
    return Subject(inspection.sentences, checker, _review(inspection, checking, checker), is_prose=True)


def _unwrapped(paths: Sequence[PathLike], checking: Checking) -> Iterator[Text]:
    """The prose of each file, with each passage on the line where it begins."""
    for text in text_files(paths, checking.encoding):
        source = list(text.lines)
        lines = [""] * len(source)
        for passage in passages_of(source, text.file, checking.format):
            lines[passage.line - 1] += f" {passage.text}"
        yield Text(lines, text.file)


def _review(inspection: Inspection, checking: Checking, checker: Checker) -> Review:
    sentences = {each.number: each for each in inspection.sentences}
    cases = list(cases_of(inspection.findings, sentences, inspection.mended, checker))
    return Review(inspection.findings, cases, checking.silence.known)


def _describing_all(grammar: Grammar, sentences: Iterable[Sentence]) -> Grammar:
    """What `check` learns leaves out the categories with no strong property, but those have been checked too."""
    view = grammar.view
    phrases = (phrase for each in sentences if each.tree for phrase in view.normalise(each.tree).phrases)
    names = sorted(set(map(view.category, phrases)))
    return replace(grammar, categories={name: Category(name, ()) for name in names} | dict(grammar.categories))
