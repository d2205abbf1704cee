"""Several inputs' scores side by side: terminal tables, and records for JSON and CSV."""

import math
from collections.abc import Iterable, Iterator, Sequence
from string import ascii_uppercase

from pgsolver.formats.records import Record
from pgsolver.report.estimates import estimate_lines
from pgsolver.report.properties import property_record
from pgsolver.report.scores import NOT_ACCURACY, property_name, scores_document, uncounted_lines
from pgsolver.report.text import ABSENT, counted, figure, heading, percent, table
from pgsolver.tasks.rates import RISK, Rate
from pgsolver.tasks.verdict_counts import Difference, FileScores, Scores, Tally

FILE_COLUMNS = (
    "file", "sentences", "failed_parses", "words", "phrases", "undescribed", "violating_sentences", "violating_phrases",
    "evaluated", "violated", "index", "weighted_index",
    "sentence_share", "sentence_low", "sentence_high", "phrase_share", "phrase_low", "phrase_high",
)  # fmt: skip
DIFFERENCE_COLUMNS = ("category", "type", "property", "p_value", "file", "evaluated", "violated", "violation")

# So many rates with their intervals fit across a terminal.
_ACROSS = 4
_NO_RATE = Rate()

# A share and its interval, as text.
_Cell = tuple[str, str]


def by_file_document(scores: Scores, top: int) -> Record:
    """The pooled totals, the same keys for each input, and the properties on which the inputs differ."""
    return {
        **scores_document(scores, top),
        "by_file": [
            {"file": own.file, **scores_document(own, top), "intervals": _intervals(own)} for own in scores.by_file
        ],
        "differences": [
            {
                **property_record(difference.property),
                "p_value": difference.p_value,
                "outlier": difference.outlier,
                "by_file": _tally_records(scores, difference),
            }
            for difference in scores.differences
        ],
    }


def _intervals(scores: FileScores) -> Record:
    rates = scores.rates
    by_category: Record = {
        name: {"violating_phrases": rate.interval, "by_type": {}} for name, rate in rates.by_category.items()
    }
    for (name, kind), rate in rates.by_category_type.items():
        by_category[name]["by_type"][kind] = rate.interval
    return {
        "violating_sentences": rates.sentences.interval,
        "violating_phrases": rates.phrases.interval,
        "by_type": {kind: rate.interval for kind, rate in rates.by_type.items()},
        "by_category": by_category,
    }


def _tally_records(scores: Scores, difference: Difference) -> list[Record]:
    return [{"file": own.file, **tally} for own, tally in zip(scores.by_file, difference.tallies, strict=True)]


def file_columns(scores: Scores) -> tuple[str, ...]:
    return FILE_COLUMNS + ("estimated_f1",) * (scores.estimate is not None)


def file_records(scores: Scores) -> Iterator[Record]:
    """A row for each input: its totals, and the shares of sentences and phrases that violate, with their intervals."""
    for own in scores.by_file:
        record = {"file": own.file, **scores_document(own, top=0)}
        for unit, rate in (("sentence", own.rates.sentences), ("phrase", own.rates.phrases)):
            low, high = rate.interval or (None, None)
            record |= {f"{unit}_share": rate.share, f"{unit}_low": low, f"{unit}_high": high}
        yield record


def difference_records(scores: Scores) -> Iterator[Record]:
    """A row for each input, for each property on which the inputs differ."""
    for difference in scores.differences:
        for record in _tally_records(scores, difference):
            yield {**property_record(difference.property), "p_value": difference.p_value, **record}


def comparison_lines(scores: Scores, top: int) -> Iterator[str]:
    """The inputs, at most `top` of the properties on which they differ, and their rates by type and category."""
    count = len(scores.by_file)
    names = list(ascii_uppercase[:count]) if count <= len(ascii_uppercase) else [f"#{n + 1}" for n in range(count)]
    yield heading("Sentences and phrases that violate a property")
    yield from _inputs(scores, names)
    yield from uncounted_lines(scores)
    if count > 1:
        yield ""
        yield from _differences(scores, names, top)
    yield from _breakdowns(scores, names)
    yield f"\nIn brackets are {1 - RISK:.0%} intervals. They and the test allow for errors that cluster in a sentence,"
    yield "but take the sentences to be independent, which those of one text are not quite."
    yield from estimate_lines(scores, names) if scores.estimate else [NOT_ACCURACY]


def _inputs(scores: Scores, names: list[str]) -> Iterator[str]:
    files = scores.by_file
    sentences, phrases = [own.rates.sentences for own in files], [own.rates.phrases for own in files]
    columns: list[tuple[str, str, Sequence[str | int]]] = [
        ("", "<", names),
        ("sentences", ">", [rate.evaluated for rate in sentences]),
        ("violating", "<", _aligned(_cells(sentences))),
        ("phrases", ">", [rate.evaluated for rate in phrases]),
        ("violating", "<", _aligned(_cells(phrases))),
    ]
    # An input may look better only because more of it was left out.
    if scores.failed_parses:
        columns.append(("failed", ">", [own.failed_parses for own in files]))
    if scores.undescribed:
        columns.append(("undescribed", ">", [own.undescribed for own in files]))
    # The name comes last, so that a long one moves no figure.
    header, align, cells = zip(*columns, ("input", "<", [own.file for own in files]), strict=True)
    return table(header, zip(*cells, strict=True), "".join(align))


def _differences(scores: Scores, names: list[str], top: int) -> Iterator[str]:
    allowing = f"(p < {RISK}, allowing for the number compared)"
    if not scores.differences:
        yield f"{heading('No property is shown to differ beyond chance')} {allowing}."
        return
    found = counted(len(scores.differences), "property differs", "properties differ")
    yield f"{heading(f'{found} beyond chance')} {allowing}"
    few = len(names) <= _ACROSS
    rows = []
    for prop, tallies, outlier, p_value in scores.differences[:top]:
        if few:
            cells = list(map(_violated, tallies))
        else:
            others = sum(tallies[:outlier] + tallies[outlier + 1 :], Tally())
            cells = [names[outlier], _violated(tallies[outlier]), _violated(others)]
        rows.append((prop.category, property_name(prop), *cells, "<0.001" if p_value < 0.001 else f"{p_value:.3f}"))
    header = [f"violated in {name}" for name in names] if few else ["outlier", "violated in it", "in the others"]
    if rows:
        yield from table(("category", "property", *header, "p"), rows, "<<" + ">" * (len(header) + 1))
    if len(scores.differences) > top:
        yield f"  … and {len(scores.differences) - top:,} more: see --top"


def _violated(tally: Tally) -> str:
    return f"{tally.violated:,}/{tally.evaluated:,} ({percent(tally.violation)})" if tally.evaluated else ABSENT


def _breakdowns(scores: Scores, names: list[str]) -> Iterator[str]:
    """Only what is violated somewhere is shown, and less of it when each input takes a row."""
    rates = [own.rates for own in scores.by_file]
    by_type = {kind.value: [own.by_type.get(kind, _NO_RATE) for own in rates] for kind in scores.by_type}
    by_category = {name: [own.by_category.get(name, _NO_RATE) for own in rates] for name in scores.by_category}
    by_both = {
        f"{name} {kind}": [own.by_category_type.get((name, kind), _NO_RATE) for own in rates]
        for name in scores.by_category
        for kind in scores.by_type
    }
    most = 10 if len(names) <= _ACROSS else _ACROSS
    for title, unit, rows, limit in (
        ("By type", "evaluations violated", by_type, len(by_type)),
        ("By category", "phrases that violate a property", by_category, most),
        ("By category and type", "evaluations violated", by_both, most),
    ):
        violations = {label: sum(rate.violated for rate in row) for label, row in rows.items()}
        ranked = sorted(filter(violations.get, rows), key=lambda label: -violations[label])
        if ranked:
            yield f"\n{heading(title)}: {unit}"
            yield from _side_by_side({label: _cells(rows[label]) for label in ranked[:limit]}, names)
        if len(ranked) > limit:
            yield f"  … and {len(ranked) - limit:,} more with fewer violations: see --json"


def _side_by_side(cells: dict[str, list[_Cell]], names: list[str]) -> Iterator[str]:
    """A few inputs take a column each. Many take a row each, in as many tables as the labels need."""
    labels = list(cells)
    if len(names) <= _ACROSS:
        yield from _grid(labels, names, zip(*cells.values(), strict=True))
        return
    for start in range(0, len(labels), _ACROSS):
        if start:
            yield ""
        shown = labels[start : start + _ACROSS]
        yield from _grid(names, shown, (cells[label] for label in shown))


def _grid(down: list[str], across: list[str], columns: Iterable[Sequence[_Cell]]) -> Iterator[str]:
    return table(("", *across), zip(down, *map(_aligned, columns), strict=True), "<" * (len(across) + 1))


def _aligned(column: Sequence[_Cell]) -> list[str]:
    room = max(len(share) for share, _ in column)
    return [f"{share:>{room}} {interval}" for share, interval in column]


def _cells(rates: Sequence[Rate]) -> list[_Cell]:
    """Rates that are to be compared, with decimals enough for two significant digits of their pooled rate."""
    pooled = sum(rates, _NO_RATE).share or 1
    digits = min(max(-1 - math.floor(math.log10(pooled)), 1), 4)
    return [(percent(rate.share, digits), _bracketed(rate, digits)) for rate in rates]


def _bracketed(rate: Rate, digits: int) -> str:
    if rate.interval is None:
        return ""
    low, high = (figure(100 * bound, digits) for bound in rate.interval)
    return f"[{low}, {high}]"
