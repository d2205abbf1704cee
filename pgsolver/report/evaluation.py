"""An evaluation as terminal tables and as JSON."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from pgsolver.formats.records import Record
from pgsolver.grammar.properties import PropertyType
from pgsolver.report.text import ABSENT, counted, heading, printable, table
from pgsolver.tasks.evaluate import Evaluation, ParserScores
from pgsolver.tasks.parseval import Bootstrap, Counts, Matches, band_name
from pgsolver.tasks.property_matching import ByType, PropertyScores, pooled

_SIGNIFICANT = 0.05
_LETTERS = "AB"
_MEASURES: dict[str, Callable[[Counts], float]] = {
    "precision": lambda counts: counts.brackets.precision,
    "recall": lambda counts: counts.brackets.recall,
    "F1": lambda counts: counts.f1,
    "exact match": lambda counts: counts.exact_match,
    "no crossing": lambda counts: counts.no_crossing,
    "crossings a sentence": lambda counts: counts.average_crossing,
    "tagging accuracy": lambda counts: counts.tagging_accuracy,
}


def evaluation_document(evaluation: Evaluation) -> Record:
    document = _parser_record(evaluation.parsers[0])
    if evaluation.other and evaluation.bootstrap:
        document |= {"other": _parser_record(evaluation.other), "bootstrap": evaluation.bootstrap._asdict()}
    return document


def _parser_record(parser: ParserScores) -> Record:
    brackets, properties = parser
    record = {
        **counts_record(brackets.total),
        "by_length": {band_name(band): counts_record(counts) for band, counts in sorted(brackets.by_length.items())},
        "by_category": {name: _matches_record(matches) for name, matches in brackets.by_category.items()},
    }
    if properties is None:
        return record
    return record | {
        "properties": _types_record(properties.by_type),
        "all_properties": _matches_record(properties.total),
        "properties_by_length": {band_name(band): _types_record(row) for band, row in properties.by_length.items()},
        "properties_by_category": {name: _types_record(row) for name, row in properties.by_category.items()},
    }


def counts_record(counts: Counts) -> Record:
    return {
        "sentences": counts.sentences,
        "failed_parses": counts.failed,
        "words": counts.words,
        "brackets": _matches_record(counts.brackets),
        "exact_match": counts.exact_match,
        "crossing_brackets": counts.crossing,
        "average_crossing": counts.average_crossing,
        "no_crossing": counts.no_crossing,
        "tagging_accuracy": counts.tagging_accuracy,
    }


def _types_record(by_type: ByType) -> Record:
    """A type that neither side satisfied has no rates."""
    absent = dict.fromkeys(("precision", "recall", "f1"))
    return {
        kind.value: _matches_record(matches) | ({} if matches.gold or matches.test else absent)
        for kind, matches in by_type.items()
    }


def _matches_record(matches: Matches) -> Record:
    return {"precision": matches.precision, "recall": matches.recall, "f1": matches.f1, **matches._asdict()}


def evaluation_lines(evaluation: Evaluation, names: Sequence[str]) -> Iterator[str]:
    """`names` are those of the parsers' files."""
    parsers = evaluation.parsers
    if evaluation.bootstrap:
        yield from _side_by_side([parser.brackets.total for parser in parsers], names, evaluation.bootstrap)
    else:
        yield from _headline(evaluation.brackets.total)
    yield f"\n{heading('Brackets by sentence length')}"
    yield from _by_length([parser.brackets.by_length for parser in parsers])
    yield f"\n{heading('Brackets by category')}"
    yield from _matches_table("category", [parser.brackets.by_category for parser in parsers])
    if properties := [parser.properties for parser in parsers if parser.properties]:
        yield from _properties(properties)


def _headline(total: Counts) -> Iterator[str]:
    rates = f"precision {total.brackets.precision:.2f}, recall {total.brackets.recall:.2f}"
    yield heading(f"F1 {total.f1:.2f} ({rates}) over {counted(total.sentences, 'sentence')}.")
    yield (
        f"Exact match {total.exact_match:.2f}%, tagging accuracy {total.tagging_accuracy:.2f}%; "
        f"{total.average_crossing:.2f} crossing brackets a sentence, and none in {total.no_crossing:.2f}%."
    )
    if total.failed:
        yield f"Counted against recall: {counted(total.failed, 'failed parse')}."


def _side_by_side(totals: list[Counts], names: Sequence[str], bootstrap: Bootstrap) -> Iterator[str]:
    first, second = totals
    yield from (f"{letter}: {printable(name)}" for letter, name in zip(_LETTERS, names, strict=True))
    yield ""
    rows = [
        (name, f"{of(first):.2f}", f"{of(second):.2f}", f"{of(second) - of(first):+z.2f}")
        for name, of in _MEASURES.items()
    ]
    rows.append(("failed parses", f"{first.failed:,}", f"{second.failed:,}", f"{second.failed - first.failed:+,}"))
    yield from table((counted(first.sentences, "sentence"), *_LETTERS, "B − A"), rows, "<>>>")
    verdict = "The difference in F1 could be chance"
    if bootstrap.p_value < _SIGNIFICANT:
        verdict = f"{_LETTERS[bootstrap.difference > 0]} has the better F1"
    interval = f"95% interval {bootstrap.low:+.2f} to {bootstrap.high:+.2f}"
    method = f"paired bootstrap, {bootstrap.samples:,} samples"
    yield f"\n{heading(verdict)}: p = {bootstrap.p_value:.4f}, {interval} ({method})."


def _each(columns: Sequence[str], parsers: int) -> list[str]:
    """The columns once, or once for each of two parsers."""
    return [f"{letter} {column}" for letter in _LETTERS for column in columns] if parsers > 1 else list(columns)


def _rates(matches: Matches) -> list[str]:
    """A rate with nothing to divide by is absent."""
    rates = (matches.precision, matches.test), (matches.recall, matches.gold), (matches.f1, matches.gold + matches.test)
    return [f"{rate:.2f}" if whole else ABSENT for rate, whole in rates]


def _by_length(parsers: list[dict[int, Counts]]) -> Iterator[str]:
    alone = len(parsers) == 1
    columns = ["precision", "recall", "F1", *(["exact", "crossings", "tags"] if alone else [])]

    def cells(counts: Counts) -> list[str]:
        more = (counts.exact_match, counts.average_crossing, counts.tagging_accuracy) if alone else ()
        return [*_rates(counts.brackets), *(f"{rate:.2f}" for rate in more)]

    rows: list[list[str | int]] = [
        [band_name(band), counts.sentences, *(cell for parser in parsers for cell in cells(parser[band]))]
        for band, counts in sorted(parsers[0].items())
    ]
    return _table(["words", "sentences", *_each(columns, len(parsers))], rows)


def _matches_table(title: str, parsers: Sequence[Mapping[str, Matches]]) -> Iterator[str]:
    rows: list[list[str | int]] = []
    for name in dict.fromkeys(name for parser in parsers for name in parser):
        found = [parser.get(name, Matches()) for parser in parsers]
        rows.append([name, found[0].gold, *(cell for matches in found for cell in _rates(matches))])
    return _table([title, "gold", *_each(["precision", "recall", "F1"], len(parsers))], rows)


def _table(header: list[str], rows: list[list[str | int]]) -> Iterator[str]:
    return table(header, rows, "<" + ">" * (len(header) - 1))


def _properties(parsers: list[PropertyScores]) -> Iterator[str]:
    yield f"\n{heading('Satisfied properties by type')}"
    yield from _matches_table("type", [{**{k.value: m for k, m in p.by_type.items()}, "all": p.total} for p in parsers])
    types = list(parsers[0].by_type)
    yield f"\n{heading('Satisfied properties by sentence length')} (precision/recall)"
    yield from _grid("words", types, [{band_name(band): row for band, row in p.by_length.items()} for p in parsers])
    yield f"\n{heading('Satisfied properties by category')} (precision/recall)"
    yield from _grid("category", types, [parser.by_category for parser in parsers])


def _grid(title: str, types: list[PropertyType], parsers: list[dict[str, ByType]]) -> Iterator[str]:
    """A column for each type, and a row for each name and parser."""
    rows: list[list[str | int]] = []
    for name in dict.fromkeys(name for parser in parsers for name in parser):
        for letter, parser in zip(_LETTERS, parsers, strict=False):
            cells = [parser.get(name, {}).get(kind, Matches()) for kind in types]
            rows.append([f"{letter} {name}" if len(parsers) > 1 else name, *map(_pair, [*cells, pooled(cells)])])
    return _table([title, *types, "all"], rows)


def _pair(matches: Matches) -> str:
    rates = (matches.precision, matches.test), (matches.recall, matches.gold)
    return "/".join(f"{rate:.1f}" if whole else ABSENT for rate, whole in rates) if any(matches) else ABSENT
