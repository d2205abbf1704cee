"""Scores as terminal tables, and as records for JSON and CSV."""

from collections.abc import Iterable, Iterator

from pgsolver.formats.records import Record, rounded_share
from pgsolver.grammar.characterization import Index
from pgsolver.grammar.properties import EXCLUSION, Property
from pgsolver.report.estimates import estimate_keys, estimate_lines, rounded_f1
from pgsolver.report.properties import property_record
from pgsolver.report.text import counted, heading, percent, printable, short_address, shortened, table
from pgsolver.tasks.estimation.estimate import Expected
from pgsolver.tasks.score import IndexRow
from pgsolver.tasks.verdict_counts import PropertyScore, Scores, Tally

_TALLY = ("evaluated", "satisfied", "violated", "satisfaction", "violation")
_INDEX = ("evaluated", "violated", "index", "weighted_index")
_PROPERTY = ("category", "type", "source", "target", "feature", "support", "confidence", "weight")

COLUMNS = {
    "type": ("type", *_TALLY),
    "category": ("category", "phrases", "violating_phrases", *_TALLY),
    "category-type": ("category", "type", *_TALLY),
    "property": (*_PROPERTY, *_TALLY, "satisfaction_share", "violation_share"),
    "sentence": ("sentence", "address", "words", *_INDEX),
    "phrase": ("sentence", "address", "start", "end", "category", *_INDEX),
}
_WORDED = frozenset({"type", "category", "source", "target", "feature", "address"})
_SHARES = frozenset({"satisfaction", "violation", "satisfaction_share", "violation_share", "confidence"})

NOT_ACCURACY = "These rates show conformity to the grammar, not a parser's accuracy: `pgsolver evaluate` measures that."


def columns(by: str, estimated: bool) -> tuple[str, ...]:
    return COLUMNS[by] + ("estimated_f1",) * (estimated and by == "category")


def scores_document(scores: Scores, top: int) -> Record:
    return {
        "sentences": scores.sentences,
        "failed_parses": scores.failed_parses,
        "words": scores.words,
        "phrases": scores.phrases,
        "undescribed": scores.undescribed,
        "undescribed_categories": scores.undescribed_categories,
        "violating_sentences": scores.violating_sentences,
        "violating_phrases": scores.violating_phrases,
        **_index_record(scores.index),
        **estimate_keys(scores.estimate),
        "by_type": {kind: dict(tally) for kind, tally in scores.by_type.items()},
        "by_category": {
            name: {
                "phrases": score.phrases,
                "violating_phrases": score.violating_phrases,
                **score.tally,
                **_category_estimate(scores, name),
                "by_type": {kind: dict(tally) for kind, tally in score.by_type.items()},
            }
            for name, score in scores.by_category.items()
        },
        "most_violated": [_property_record(score) for score in scores.most_violated()[:top]],
    }


def _category_estimate(scores: Scores, name: str) -> Record:
    """The categories of a dependency grammar are parts of speech, and its estimates are by relation."""
    if scores.estimate is None or scores.estimate.measure != "F1":
        return {}
    return {"estimated_f1": rounded_f1(scores.estimate.by_label.get(name, Expected()))}


def score_records(scores: Scores, by: str) -> Iterator[Record]:
    """The rows of one of the thesis's four measures."""
    if by == "type":
        yield from ({"type": kind.value, **tally} for kind, tally in scores.by_type.items())
    elif by == "property":
        yield from map(_property_record, scores.by_property)
    for name, score in scores.by_category.items():
        if by == "category":
            counts = {"phrases": score.phrases, "violating_phrases": score.violating_phrases}
            yield {"category": name, **counts, **score.tally, **_category_estimate(scores, name)}
        elif by == "category-type":
            for kind, tally in score.by_type.items():
                yield {"category": name, "type": kind.value, **tally}


def index_record(row: IndexRow) -> Record:
    start, end = row.span
    place = {"words": end} if row.category is None else {"start": start, "end": end, "category": row.category}
    return {"sentence": row.sentence, "address": row.address, **place, **_index_record(row.grade)}


def _index_record(index: Index) -> Record:
    weighted = index.weighted and rounded_share(index.weighted, 9)
    return {"evaluated": index.evaluated, "violated": index.violated, "index": index.plain, "weighted_index": weighted}


def _property_record(score: PropertyScore) -> Record:
    first = score.first_violation
    return {
        **property_record(score.property),
        **score.tally,
        "satisfaction_share": score.satisfaction_share,
        "violation_share": score.violation_share,
        "first_violation": first and {**first._asdict(), "span": list(first.span)},
    }


def records_table(records: Iterable[Record], by: str) -> Iterator[str]:
    columns = COLUMNS[by]
    rows = [[_cell(column, record.get(column)) for column in columns] for record in records]
    align = "".join("<" if column in _WORDED else ">" for column in columns)
    return table([column.replace("_", " ") for column in columns], rows, align)


def _cell(column: str, value: str | float | None) -> str | int:
    if isinstance(value, str) or column in _WORDED:
        return str(value or "")
    if column in _SHARES or value is None:
        return percent(value, 2)
    if column in ("sentence", "start", "end"):
        return str(value)
    if column in ("index", "weighted_index"):
        return f"{rounded_share(value, 4):.4f}"
    return value if isinstance(value, int) else f"{value:.4f}"


def headline(scores: Scores) -> Iterator[str]:
    parsed, described = scores.sentences - scores.failed_parses, scores.phrases - scores.undescribed
    sentences = _part(scores.violating_sentences, parsed, "sentence")
    yield heading(f"{sentences} and {_part(scores.violating_phrases, described, 'phrase')} violate a property.")
    if scores.inputs > 1:
        yield pooling_note(scores)
    yield from uncounted_lines(scores)


def pooling_note(scores: Scores) -> str:
    return f"The {scores.inputs:,} inputs were pooled; --by file puts them side by side."


def uncounted_lines(scores: Scores) -> Iterator[str]:
    """What the rates leave out: failed parses, and phrases that the grammar does not describe."""
    if scores.failed_parses:
        yield f"Not counted: {counted(scores.failed_parses, 'failed parse')}."
    if scores.undescribed:
        named = _listed(scores.undescribed_categories)
        undescribed = counted(scores.undescribed, "undescribed phrase")
        yield f"Not counted: {undescribed}, of categories not in the grammar: {named}."


def _listed(phrases: dict[str, int], most: int = 8) -> str:
    named = [f"{printable(name)} ({count:,})" for name, count in phrases.items()]
    return ", ".join(named[:most]) + (f" and {len(named) - most:,} more" if len(named) > most else "")


def _part(part: int, whole: int, noun: str) -> str:
    return f"{part:,} of {counted(whole, noun)}" + (f" ({percent(part / whole)})" if whole else "")


def summary(scores: Scores, top: int) -> Iterator[str]:
    yield from headline(scores)
    if violated := scores.most_violated()[:top]:
        yield f"\n{heading('Most violated properties')}"
        yield from _most_violated(violated)
    yield f"\n{heading('By type')}"
    rows = [(kind, t.evaluated, t.violated, percent(t.violation, 2)) for kind, t in scores.by_type.items()]
    yield from table(("type", "evaluated", "violated", "share"), rows, "<>>>")
    if scores.by_category:
        yield f"\n{heading('By category')}"
        yield from _categories(scores)
    if scores.index.evaluated:
        yield ""
        yield from _pooled_rate(scores)
    yield from estimate_lines(scores)


def _pooled_rate(scores: Scores) -> Iterator[str]:
    index, exclusions = scores.index, scores.by_type[EXCLUSION]
    by_weight = "" if index.weighted is None else f"; by weight, {percent(index.weighted, 3)}"
    words = counted(scores.words, "word")
    yield f"Over {words}, {percent(index.plain, 3)} of the properties evaluated hold{by_weight}."
    if 0 < exclusions.evaluated < index.evaluated:
        share = percent(exclusions.evaluated / index.evaluated)
        others = Tally(index.evaluated - exclusions.evaluated, index.violated - exclusions.violated)
        yield f"Exclusions are {share} of those evaluations; of the others, {percent(others.satisfaction, 3)} hold."
    yield from [NOT_ACCURACY] if scores.estimate is None else ()


def property_name(prop: Property) -> str:
    """For a table that has the category beside it. A set is too long to show."""
    return prop.type if prop.members else prop.formula


def _most_violated(scores: list[PropertyScore]) -> Iterator[str]:
    rows: list[tuple[str | int, ...]] = []
    for score in scores:
        first = score.first_violation
        assert first is not None
        prop, where = (
            score.property,
            (f"sentence {first.sentence}", short_address(first.address), shortened(first.words, 36)),
        )
        rows.append((prop.category, property_name(prop), score.tally.violated, score.tally.evaluated, *where))
    return table(("category", "property", "violated", "of", "first in", "at", "words"), rows, "<<>><<<")


def _categories(scores: Scores, most: int = 40) -> Iterator[str]:
    rows = [
        (
            name,
            s.phrases,
            s.violating_phrases,
            percent(s.violating_phrases / s.phrases),
            percent(s.tally.satisfaction, 2),
        )
        for name, s in scores.by_category.items()
        if s.violating_phrases
    ]
    if rows:
        yield from table(("category", "phrases", "violating", "share", "satisfaction"), rows[:most], "<>>>>")
    if len(rows) > most:
        yield f"  … and {len(rows) - most:,} more: see --by category"
    if clean := {name: s.phrases for name, s in scores.by_category.items() if not s.violating_phrases}:
        yield f"  No violation in {_listed(clean, 6)}."
