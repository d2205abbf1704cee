"""An evaluation as terminal tables."""

from collections.abc import Iterator, Mapping, Sequence

from pgsolver.grammar.properties import PropertyType
from pgsolver.report.text import ABSENT, counted, figure, heading, printable, table
from pgsolver.tasks.evaluation.arc_scores import ArcScores
from pgsolver.tasks.evaluation.evaluate import FEWEST_TO_RESAMPLE, Evaluation, ParserScores
from pgsolver.tasks.evaluation.parseval import Bootstrap, BracketCounts, BracketScores, Matches, band_name, pooled
from pgsolver.tasks.evaluation.property_matching import ByType, PropertyScores

_SIGNIFICANT = 0.05
_LETTERS = "AB"


def evaluation_lines(evaluation: Evaluation, names: Sequence[str]) -> Iterator[str]:
    """`names` are those of the parsers' files."""
    parsers = evaluation.parsers
    arcs = [parser.arcs for parser in parsers if parser.arcs]
    if evaluation.bootstrap:
        yield from (f"{letter}: {printable(name)}" for letter, name in zip(_LETTERS, names, strict=True))
        yield ""
        yield from _side_by_side(*parsers)
        yield f"\n{_verdict(evaluation.bootstrap, 'LAS' if arcs else 'F1', evaluation.brackets.total.sentences)}"
    else:
        yield from _arcs_headline(arcs[0]) if arcs else _headline(evaluation.brackets.total)
        if failed := evaluation.brackets.total.failed:
            yield f"Counted {'as wrong' if arcs else 'against recall'}: {counted(failed, 'failed parse')}."
    yield from _arcs(arcs) if arcs else _brackets([parser.brackets for parser in parsers])
    if properties := [parser.properties for parser in parsers if parser.properties]:
        yield from _properties(properties)


def _headline(total: BracketCounts) -> Iterator[str]:
    rates = f"precision {figure(total.brackets.precision)}, recall {figure(total.brackets.recall)}"
    yield heading(f"F1 {figure(total.f1)} ({rates}) over {counted(total.sentences, 'sentence')}.")
    yield (
        f"Exact match {figure(total.exact_match)}%, tagging accuracy {figure(total.tagging_accuracy)}%; "
        f"{total.average_crossing:.2f} crossing brackets a sentence, and none in {figure(total.no_crossing)}%."
    )


def _arcs_headline(arcs: ArcScores) -> Iterator[str]:
    total = arcs.total
    corpus = f"{counted(total.words, 'word')} in {counted(total.sentences, 'sentence')}"
    yield heading(f"UAS {figure(total.uas)}, LAS {figure(total.universal_las)} over {corpus}, as in CoNLL 2018.")
    yield f"With subtypes, LAS {figure(total.las)} and exact match {figure(total.exact_match)}%."
    if arcs.retokenised:
        other = counted(arcs.retokenised, "sentence has", "sentences have")
        yield f"Words {figure(total.words_f1)}: {other} other words or breaks, so the scores are F1."
    if total.non_projective:
        yield f"Found {total.non_projective_found:,} of {counted(total.non_projective, 'non-projective arc')}."


def _measures(parser: ParserScores) -> dict[str, float]:
    total = parser.brackets.total
    if parser.arcs:
        arcs = parser.arcs.total
        rates = {
            "UAS": arcs.uas,
            "LAS": arcs.universal_las,
            "LAS with subtypes": arcs.las,
            "exact match": arcs.exact_match,
        }
        return {name: rate or 0.0 for name, rate in rates.items()}
    return {
        "precision": total.brackets.precision,
        "recall": total.brackets.recall,
        "F1": total.f1,
        "exact match": total.exact_match,
        "no crossing": total.no_crossing,
        "crossings a sentence": total.average_crossing,
        "tagging accuracy": total.tagging_accuracy,
    }


def _side_by_side(first: ParserScores, second: ParserScores) -> Iterator[str]:
    a, b = _measures(first), _measures(second)
    rows = [(name, figure(a[name]), figure(b[name]), f"{b[name] - a[name]:+z.2f}") for name in a]
    failed = first.brackets.total.failed, second.brackets.total.failed
    if any(failed):
        rows.append(("failed parses", f"{failed[0]:,}", f"{failed[1]:,}", f"{failed[1] - failed[0]:+,}"))
    return table((counted(first.brackets.total.sentences, "sentence"), *_LETTERS, "B − A"), rows, "<>>>")


def _verdict(bootstrap: Bootstrap, measure: str, sentences: int) -> str:
    verdict = f"The difference in {measure} could be chance"
    if bootstrap.p_value < _SIGNIFICANT and sentences >= FEWEST_TO_RESAMPLE:
        verdict = f"{_LETTERS[bootstrap.difference > 0]} has the better {measure}"
    interval = f"95% interval {bootstrap.low:+.2f} to {bootstrap.high:+.2f}"
    method = f"paired bootstrap, {bootstrap.samples:,} samples"
    return f"{heading(verdict)}: p = {bootstrap.p_value:.4f}, {interval} ({method})."


def _brackets(parsers: list[BracketScores]) -> Iterator[str]:
    yield f"\n{heading('Brackets by sentence length')}"
    yield from _by_length([parser.by_length for parser in parsers])
    yield f"\n{heading('Brackets by category')}"
    yield from _matches_table("category", [parser.by_category for parser in parsers])


def _arcs(parsers: list[ArcScores]) -> Iterator[str]:
    rows: list[list[str | int]] = []
    for band, counts in sorted(parsers[0].by_length.items()):
        rates = [
            rate for parser in parsers for rate in (parser.by_length[band].uas, parser.by_length[band].universal_las)
        ]
        rows.append([band_name(band), counts.sentences, *map(figure, rates)])
    yield f"\n{heading('Arcs by sentence length')}"
    yield from _table(["words", "sentences", *_each(["UAS", "LAS"], len(parsers))], rows)
    yield f"\n{heading('Labelled arcs by relation')}"
    yield from _matches_table("relation", [parser.by_relation for parser in parsers])


def _each(columns: Sequence[str], parsers: int) -> list[str]:
    """The columns once, or once for each of two parsers."""
    return [f"{letter} {column}" for letter in _LETTERS for column in columns] if parsers > 1 else list(columns)


def _rates(matches: Matches) -> list[str]:
    """A rate with nothing to divide by is absent."""
    rates = (matches.precision, matches.test), (matches.recall, matches.gold), (matches.f1, matches.gold + matches.test)
    return [figure(rate) if whole else ABSENT for rate, whole in rates]


def _by_length(parsers: list[dict[int, BracketCounts]]) -> Iterator[str]:
    alone = len(parsers) == 1
    columns = ["precision", "recall", "F1", *(["exact", "crossings", "tags"] if alone else [])]

    def cells(counts: BracketCounts) -> list[str]:
        more = figure(counts.exact_match), f"{counts.average_crossing:.2f}", figure(counts.tagging_accuracy)
        return [*_rates(counts.brackets), *(more if alone else ())]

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
    return "/".join(figure(rate, 1) if whole else ABSENT for rate, whole in rates) if any(matches) else ABSENT
