"""What the template shows on the report's first page."""

import math
from pathlib import PurePath
from typing import Any, NamedTuple
from urllib.parse import urlencode

from pgsolver.grammar.properties import Property
from pgsolver.grammar.wording import remark_on, statement
from pgsolver.report.drawing.figure import runs_right_to_left, short_formula
from pgsolver.report.html.records import Records, phrase_of, reasons_of
from pgsolver.report.text import counted, shortened
from pgsolver.tasks.reporting.dossier import REPAIRABLE_VIOLATIONS, REPAIRABLE_WORDS, Dossier
from pgsolver.tasks.suspects import Suspect
from pgsolver.trees.concordance import around

_SHADES = 5
_HEAT_ROWS = 100
_MOST_VIOLATED = 10


class _Excerpt(NamedTuple):
    before: str
    phrase: str
    after: str
    direction: str


def link(**route: object) -> str:
    """The script's `link` makes the same addresses."""
    return f"#{urlencode(route)}"


def overview(dossier: Dossier, records: Records) -> dict[str, Any]:
    scores = dossier.scores
    rows = sorted(scores.by_category.items(), key=lambda item: -item[1].tally.violated)
    hottest = max((tally.violated for _, row in rows for tally in row.by_type.values()), default=0)
    return {
        "scores": scores,
        "grammar": dossier.grammar,
        "mapping": dossier.view.mapping and PurePath(dossier.view.mapping.name).name,
        "findings": dossier.review and dossier.review.findings,
        "is_prose": dossier.is_prose,
        "is_learned": dossier.is_learned,
        "gold": dossier.against_gold,
        "heat_rows": rows[:_HEAT_ROWS],
        "hottest": hottest,
        "shade": lambda count: _shade(count, hottest),
        "most_violated": [
            (score, short_formula(score.property), _in_words(score.property), records.places[score.property.key])
            for score in scores.most_violated()[:_MOST_VIOLATED]
        ],
        "suspects": [_suspect(suspect, dossier) for suspect in dossier.suspects],
        "contents": _contents(dossier, records),
    }


def _in_words(prop: Property) -> str:
    """A written pattern may have many conditions, but its comment says what it is for."""
    comment = remark_on(prop).rstrip(".")
    return f"{comment[0].upper()}{comment[1:]}." if comment and prop.has_patterns else statement(prop)


def _shade(count: int, hottest: int) -> int:
    """From 1 for one violation to the darkest for the most, by logarithm; a handful is never dark."""
    return count and 1 + round((_SHADES - 1) * math.log(count) / math.log(max(hottest, 10)))


def _suspect(suspect: Suspect, dossier: Dossier) -> dict[str, Any]:
    entry = dossier.entries.get(suspect.sentence)
    shown = {"suspect": suspect, "excerpt": _excerpt(suspect), "reasons": reasons_of(suspect)}
    if entry is None:
        return shown | {"link": None, "wrong": None}
    place = phrase_of(suspect, entry.analysis)
    wrong = entry.gold and entry.analysis.phrases[place].node in entry.gold.wrong
    return shown | {"link": link(sentence=suspect.sentence, phrase=place), "wrong": wrong}


def _excerpt(suspect: Suspect) -> _Excerpt:
    words, (start, end) = suspect.sentence_words, suspect.span
    before, after = around(words, start, end)
    phrase = shortened(" ".join(suspect.words), 90)
    return _Excerpt(" ".join(before), phrase, " ".join(after), "rtl" if runs_right_to_left(words) else "ltr")


def _contents(dossier: Dossier, records: Records) -> list[str]:
    """What the file holds, and what it leaves out."""
    scores, entries = dossier.scores, dossier.entries.values()
    violating, sought = sum(each.analysis.violates for each in entries), sum(each.sought for each in entries)
    if len(entries) == scores.sentences:
        lines = [f"It holds every sentence of the corpus ({scores.sentences:,})."]
    else:
        lines = [
            f"The figures count all {scores.sentences:,} sentences, but only {len(entries):,} can be browsed: "
            f"{scores.sentences - len(entries):,} were left out. Findings and suspects came first, then violations and "
            "examples of each property, then the start of the corpus. Raise --max-sentences for more."
        ]
    if violating < scores.violating_sentences:
        lines.append(f"Of the {scores.violating_sentences:,} sentences with a violation, it holds {violating:,}.")
    if sought < violating and not dossier.is_prose:
        lines.append(
            f"A repair was sought for {sought:,} of its {counted(violating, 'violating sentence')}. "
            f"The limit is --max-repairs, and those of over {REPAIRABLE_VIOLATIONS} violations or {REPAIRABLE_WORDS} "
            "words are passed over; pgsolver why repairs any one."
        )
    if unmet := len(dossier.grammar.categories) - len(records.categories):
        lines.append(
            f"It leaves out {counted(unmet, 'category', 'categories')} of heads that the corpus does not have."
        )
    return lines
