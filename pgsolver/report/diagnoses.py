"""What `why --text` prints."""

from collections import Counter
from collections.abc import Iterator

from pgsolver.formats.records import rounded_share
from pgsolver.grammar.patterns import abridged
from pgsolver.grammar.wording import evidence
from pgsolver.report.explanations import indented, phrase_lines
from pgsolver.report.outline import phrase_outline
from pgsolver.report.preferences import preference_lines
from pgsolver.report.text import counted, fenced, heading, printable
from pgsolver.tasks.explanation.explain import Answer, Explanation

_UNSEEN = "Spelling, choice of words and meaning are not checked, so the sentence may still be wrong."


def diagnosis_lines(explanation: Explanation) -> Iterator[str]:
    words = explanation.analysis.words
    yield heading(_text(explanation.text or ""))
    for answer in explanation.answers:
        yield ""
        yield from phrase_lines([answer], words) if answer.confidence is None else _error_lines(answer, words)
    if not explanation.answers:
        yield ""
        yield from _checked_lines(explanation)
    if len(explanation.violations) > 1 and explanation.repairs:
        yield f"\n{heading('All mended:')} {_text(explanation.repairs[0].text or '')}"
    if any(answer.confidence is not None for answer in explanation.answers):
        index = rounded_share(explanation.grammaticality or 0, 2)
        yield f"\nIndex of grammaticality: {index:.2f} (1 if no property is violated)"
    if explanation.preference:
        yield ""
        yield from preference_lines(explanation.preference)


def _text(text: str) -> str:
    return fenced(printable(text))


def _error_lines(answer: Answer, words: list[str]) -> Iterator[str]:
    phrase, prop = answer.phrase, answer.property
    assert phrase is not None
    yield heading(printable(f"✗ {answer.reason}"))
    yield from indented([printable(f"{prop.category}: {abridged(prop.formula)}"), evidence(prop)])
    yield from indented(phrase_outline(phrase.node, phrase.category, words, phrase.concerned(prop)))
    if answer.corrections:
        gap = "    " if sum(map(len, answer.corrections)) < 90 else "\n    "
        yield f"{heading('Repair:')} " + f"{gap}or: ".join(map(_text, answer.corrections))


def _checked_lines(explanation: Explanation) -> Iterator[str]:
    verdicts = explanation.analysis.characterizations
    types = Counter(str(prop.type) for each in verdicts for prop in (*each.satisfied, *each.violated))
    if types:
        listed = ", ".join(f"{count} of {name}" for name, count in types.most_common())
        yield f"No error found. {counted(types.total(), 'property', 'properties')} applied: {listed}."
    else:
        yield "No error found, but no property applied to these words."
    if passed_over := sum(len(each.violated) for each in verdicts):
        them = "it" if passed_over == 1 else "them"
        yield (
            f"The parse has {counted(passed_over, 'violation')}, but no repair is much likelier than what was typed;"
            f" --property all shows {them}."
        )
    yield _UNSEEN
