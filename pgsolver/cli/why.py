from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option

from pgsolver.cli import options as o
from pgsolver.cli.streams import corpus, note, print_json, print_lines
from pgsolver.errors import warn

if TYPE_CHECKING:
    from pgsolver.tasks.explanation.explain import Explanation


def why(
    trees: Annotated[list[str] | None, Argument(metavar="TREES", help="Files, folders, or -.")] = None,
    grammar: o.GrammarOrCore = None,
    sentence: Annotated[
        str | None, Option(metavar="N", help="Only this sentence: its number from 1, or its sent_id.")
    ] = None,
    text: Annotated[
        str | None, Option("--text", metavar="TEXT", help="Find this text's errors, and mend them.")
    ] = None,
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
    language: o.Language = None,
    neural: o.Neural = False,
    learned: Annotated[
        bool, Option("--learned", help="With --text: say which learned weights chose the phrase structure.")
    ] = False,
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
      pgsolver why --text "The dogs barks loudly."
      pgsolver why parsed.mrg --sentence 96
      pgsolver why --tagged "dog/NN the/DT barks/VBZ|NNS" -g teaching
    """
    from pgsolver.formats.grammars.files import load_grammar
    from pgsolver.formats.labels.mappings import load_mapping
    from pgsolver.report.explanations import explanations_document
    from pgsolver.tasks.characterize import Checker
    from pgsolver.tasks.corpus import numbered
    from pgsolver.tasks.default_grammar import grammar_for
    from pgsolver.tasks.explanation.explain import Explainer
    from pgsolver.tasks.parsing.model import as_model
    from pgsolver.tasks.parsing.shipped import counterpart, shipped_for

    if (bool(trees), text is not None, tagged is not None).count(True) != 1:
        raise BadParameter("give one of TREES, --text and --tagged")
    if tagged is not None and grammar is None:
        raise BadParameter("name a grammar with -g, such as -g english")
    opened = load_grammar(grammar, encoding=encoding) if grammar else None
    readings = load_mapping(mapping, encoding) if mapping else None
    counts = _Totals()
    with ExitStack() as stack:
        found: Iterable[Explanation]
        if text is not None:
            from pgsolver.tasks.explanation.text import why_text, with_phrase_structure

            found = why_text(
                text,
                opened,
                model=model,
                language=language,
                mapping=readings,
                property=property,
                repairs=repairs,
                neural=neural,
            )
            found = (
                with_phrase_structure(found, language, neural and not learned)
                if (learned or as_json) and model is None
                else found
            )
            if sentence is not None:
                found = [found[numbered((each.analysis.sentence for each in found), sentence).number - 1]]
            if model is None and found[0].text is not None:
                note(f"Checked with the grammar {grammar or shipped_for(text, language).dependencies}.")
            found = found if learned or as_json else [replace(each, preference=None) for each in found]
        else:
            if neural and not model:
                warn("--neural has no effect here, since no text is parsed and no model is named")
            loaded = as_model(counterpart(model, neural)) if model else None
            sentences = stack.enter_context(corpus(trees, format, encoding, skip_bad)) if trees else iter(())
            chosen, sentences = grammar_for(sentences, opened or (loaded.grammar if loaded else None), readings, note)
            explainer = Explainer(Checker(chosen, readings), property, repairs, loaded)
            if tagged is not None:
                found = [explainer.tagged(tagged, root or ())]
            else:
                found = explainer.trees(sentences, sentence, scheduler or jobs)
        explanations = counts.passing(found)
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
    from pgsolver.report.diagnoses import diagnosis_lines
    from pgsolver.report.explanations import explanation_lines
    from pgsolver.report.text import counted

    if whole_corpus:
        # Over a corpus, the satisfied cases of a property would bury the violated ones.
        explanations = (replace(each, answers=each.violations) for each in explanations if each.violations)
    for rank, explanation in enumerate(explanations):
        yield from [""] if rank else []
        yield from (
            explanation_lines(explanation, with_tree) if explanation.text is None else diagnosis_lines(explanation)
        )
    if whole_corpus:
        gap = "\n" if counts.violating else ""
        yield f"{gap}Violations in {counts.violating:,} of {counted(counts.sentences, 'sentence')}."
