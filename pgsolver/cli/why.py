from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, open_checker, print_json, print_lines

if TYPE_CHECKING:
    from pgsolver.tasks.explanation.explain import Explanation


def why(
    trees: Annotated[list[str] | None, Argument(metavar="TREES", help="Files, folders, or -.")] = None,
    grammar: Annotated[
        str | None,
        Option("--grammar", "-g", metavar="GRAMMAR", help="A file or a shipped name; with --text, the model's own."),
    ] = None,
    sentence: Annotated[int | None, Option(metavar="N", min=1, help="Only this sentence, counting from 1.")] = None,
    text: Annotated[str | None, Option("--text", metavar="TEXT", help="Parse this text and explain it.")] = None,
    tagged: Annotated[
        str | None, Option(metavar="WORDS", help="Find a tree for word/TAG or word/TAG|TAG from the grammar alone.")
    ] = None,
    property: Annotated[
        str | None, Option("--property", metavar="PROPERTY", help='Ask about "NP: DT < NN", or about a type.')
    ] = None,
    repairs: Annotated[int, Option(metavar="N", min=0, help="How many alternative repairs to look for.")] = 3,
    root: Annotated[
        list[str] | None,
        Option(metavar="CATEGORY", help="With --tagged: what may span the words, if not a start category."),
    ] = None,
    model: o.ModelName = None,
    mapping: o.MappingName = None,
    as_json: o.AsJson = False,
    fail_on_violation: o.FailOnViolation = False,
    format: o.Format = None,
    encoding: o.Encoding = None,
    skip_bad: o.SkipBad = False,
    jobs: o.JobCount = 1,
    scheduler: o.Scheduler = None,
) -> None:
    """Explain violations, and find the smallest repair.

    \b
    Example:
      pgsolver why parsed.mrg -g english-craft --sentence 96
      pgsolver why --tagged "dog/NN the/DT barks/VBZ|NNS" -g teaching
      pgsolver why --text "The mice were fed daily."
    """
    from pgsolver.report.explanations import explanations_document
    from pgsolver.tasks.explanation.explain import Explainer, with_preference

    if (bool(trees), text is not None, tagged is not None).count(True) != 1:
        raise BadParameter("give one of TREES, --text and --tagged")
    if text is not None:
        from pgsolver.cli.parse import parse_for_explaining

        parsed, checker, loaded = parse_for_explaining(text, model or "english", grammar, mapping, encoding)
    elif grammar is None:
        raise BadParameter("name a grammar with -g, such as -g english-craft")
    else:
        checker = open_checker(grammar, mapping, encoding)
    explainer = Explainer(checker, property, repairs)
    counts = _Totals()
    with ExitStack() as stack:
        if tagged is not None:
            explanations = counts.passing([explainer.tagged(tagged, root or ())])
        else:
            sentences = stack.enter_context(corpus(trees, format, encoding, skip_bad)) if trees else parsed
            explanations = counts.passing(explainer.trees(sentences, sentence, scheduler or jobs))
        if text is not None:
            explanations = (with_preference(each, loaded) for each in explanations)
        if as_json:
            print_json(explanations_document(explanations, property is not None, with_tree=not trees))
        else:
            print_lines(_lines(explanations, counts, whole_corpus=bool(trees) and not sentence, with_tree=not trees))
    if fail_on_violation and counts.violating:
        raise Exit(1)


class _Totals:
    sentences = violating = 0

    def passing(self, explanations: Iterable[Explanation]) -> Iterator[Explanation]:
        for explanation in explanations:
            self.sentences += 1
            self.violating += bool(explanation.violations)
            yield explanation


def _lines(explanations: Iterable[Explanation], counts: _Totals, whole_corpus: bool, with_tree: bool) -> Iterator[str]:
    from pgsolver.report.explanations import explanation_lines
    from pgsolver.report.text import counted

    for rank, explanation in enumerate(each for each in explanations if each.answers or not whole_corpus):
        yield from [""] if rank else []
        yield from explanation_lines(explanation, with_tree)
    if whole_corpus:
        gap = "\n" if counts.violating else ""
        yield f"{gap}Violations in {counts.violating:,} of {counted(counts.sentences, 'sentence')}."
