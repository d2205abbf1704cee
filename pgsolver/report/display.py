"""What each result of the Python API prints, shows in a notebook, and gives as a data frame."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from pgsolver.checking.findings import Finding, Findings, Fix
from pgsolver.formats.grammars.notation.writer import notation_lines
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.formats.treebanks.writing import render_sentences
from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.category import Category
from pgsolver.grammar.difference import GrammarDifference
from pgsolver.grammar.grammar import Grammar
from pgsolver.report import explanations, findings, grammar_check, grammar_diff, grammars, matches, scores, suspects
from pgsolver.report.descriptions import description_lines
from pgsolver.report.diagnoses import diagnosis_lines
from pgsolver.report.drawing.svg import Drawable, to_svg
from pgsolver.report.drawing.terminal import drawing_lines
from pgsolver.report.evaluation import evaluation_lines
from pgsolver.report.scores_by_file import comparison_lines
from pgsolver.report.tables import TABLES, table_of
from pgsolver.report.text import counted, printable, unstyled
from pgsolver.tasks.description.describe import Description
from pgsolver.tasks.evaluation.evaluate import Evaluation
from pgsolver.tasks.explanation.explain import Answer, Explanation
from pgsolver.tasks.explanation.repair import Repair
from pgsolver.tasks.fixing.fix import Fixes
from pgsolver.tasks.grammar_tools.check import GrammarCheck
from pgsolver.tasks.parsing.model import Model
from pgsolver.tasks.parsing.parses import Parse
from pgsolver.tasks.search.matches import Match, Matches
from pgsolver.tasks.suspects import Ranking, Suspect
from pgsolver.tasks.verdict_counts import Scores
from pgsolver.trees.results import as_frame, as_html, as_text
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

if TYPE_CHECKING:
    from pandas import DataFrame

Lines = Callable[[Any], Iterable[str]]
_DRAWN = (Tree, Sentence, Analysis, Phrase)


def register_displays() -> None:
    """The classes belong to layers that cannot import this one, so they are given their looks from here."""
    for kind, lines in _LINES.items():
        as_text.register(kind, partial(_text, lines))
        if kind in _DRAWN:
            kind._repr_svg_ = to_svg  # type: ignore[union-attr]
        else:
            as_html.register(kind, _html)
    for kind in TABLES:
        as_frame.register(kind, _frame)


def _text(lines: Lines, result: object) -> str:
    return unstyled("\n".join(lines(result))).rstrip("\n")


def _html(result: object) -> str:
    """The text, under the tree if there is one. The classes keep MathJax from reading ``PRP$`` as a formula."""
    drawn = _drawable(result)
    picture = "" if drawn is None else f'<div style="overflow-x:auto">{to_svg(drawn)}</div>'
    text = f'<pre dir="ltr" style="white-space:pre;overflow-x:auto">{escape(str(result))}</pre>'
    return f'<div class="tex2jax_ignore mathjax_ignore">{picture}{text}</div>'


def _drawable(result: object) -> Drawable | None:
    if isinstance(result, Explanation):
        return result.analysis if result.text is None or result.violations else result.analysis.sentence
    return result.tree if isinstance(result, Repair | Parse | Suspect) else None


def _frame(result: object, by: str | None) -> DataFrame:
    from pandas import DataFrame  # It takes half a second to load.

    columns, rows = table_of(result, by)
    return DataFrame([[row.get(name) for name in columns] for row in rows], columns=list(columns))


def _sentence(sentence: Sentence) -> list[str]:
    text = render_sentences("conllu" if sentence.dependencies else "brackets", [sentence]).text
    return findings.printable_diff(text).splitlines()


def _phrase(phrase: Phrase) -> Iterator[str]:
    yield printable(f"{phrase.category} {list(phrase.span)} → {' '.join(phrase.children)}")
    yield from (printable(f"  ✗ {prop.formula}") for prop in phrase.violated)
    yield f"  ✓ {counted(len(phrase.satisfied), 'property', 'properties')}" if phrase.described else "  Undescribed."


def _explanation(result: Explanation) -> Iterator[str]:
    if result.text is not None:
        return diagnosis_lines(result)
    # The tree is shown where the user did not give it.
    return explanations.explanation_lines(result, with_tree=bool(result.search or result.preference))


def _answer(answer: Answer) -> Iterable[str]:
    if answer.confidence is None:
        return explanations.answer_lines(answer)
    return map(printable, [f"✗ {answer.reason}", *(f"  → {each}" for each in answer.corrections)])


def _repair(repair: Repair) -> Iterator[str]:
    yield from explanations.repair_lines((repair,)) if repair.text is None else [printable(repair.text)]


def _fixes(fixes: Fixes) -> Iterator[str]:
    yield from findings.printable_diff(fixes.diff).splitlines()
    yield from findings.refusal_lines(fixes.refused)
    yield f"{counted(len(fixes.applied), 'fix', 'fixes')}."


def _category(category: Category) -> Iterator[str]:
    lines = list(notation_lines(Grammar({category.name: category}), counts=False))
    return map(printable, lines[next(at for at, line in enumerate(lines) if line.endswith("{")) :])


def _model(model: Model) -> Iterator[str]:
    yield f"A {model.source} model with {counted(len(model.categories), 'category', 'categories')}."
    yield from map(printable, model.description.splitlines())


# The lists are as long as each command makes them by default.
_LINES: dict[type, Lines] = {
    Analysis: drawing_lines,
    Answer: _answer,
    Category: _category,
    Description: description_lines,
    Evaluation: lambda result: evaluation_lines(result, ["test", "other"][: len(result.parsers)]),
    Explanation: _explanation,
    Finding: lambda result: [findings.finding_line(result), *findings.evidence_lines(result)],
    Findings: lambda result: [*findings.findings_lines(result), findings.summary(result)],
    Fix: lambda result: [printable(result.description)],
    Fixes: _fixes,
    Grammar: grammars.info_lines,
    GrammarCheck: partial(grammar_check.check_lines, top=5),
    GrammarDifference: partial(grammar_diff.diff_lines, top=10),
    Match: lambda result: [matches.match_line(result)],
    Matches: matches.matches_lines,
    Model: _model,
    Parse: lambda result: [line for each in result.sentences for line in _sentence(each)],
    Phrase: _phrase,
    Ranking: suspects.ranking_lines,
    Repair: _repair,
    Scores: lambda result: (comparison_lines if result.by_file else scores.summary)(result, top=10),
    Sentence: _sentence,
    Suspect: suspects.suspect_lines,
    Tree: lambda result: [printable(to_brackets(result))],
}
