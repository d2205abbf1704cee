"""The tables in each result, as rows of plain values."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pgsolver.checking.findings import Finding, Findings
from pgsolver.errors import PgsolverError, suggestion
from pgsolver.formats.records import Record
from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.category import Category
from pgsolver.grammar.difference import GrammarDifference
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property
from pgsolver.report import matches, scores, scores_by_file
from pgsolver.report.properties import property_record
from pgsolver.report.suspects import phrase_in_context
from pgsolver.tasks.evaluation import parseval
from pgsolver.tasks.evaluation.evaluate import Evaluation
from pgsolver.tasks.explanation.explain import Explanation
from pgsolver.tasks.fixing.fix import Fixes
from pgsolver.tasks.grammar_tools.check import GrammarCheck
from pgsolver.tasks.search.matches import Matches
from pgsolver.tasks.suspects import Ranking
from pgsolver.tasks.verdict_counts import FileScores, Scores

_PROPERTY = ("category", "type", "property", "source", "target", "feature", "support", "confidence", "weight")
_FINDING = ("id", "file", "line", "sentence", "sent_id", "word", "category", "message", "confidence", "pattern")
_RATES = ("gold", "test", "matched", "precision", "recall", "f1")


class Table(NamedTuple):
    """A row may lack some of the columns, and have others."""

    columns: Sequence[str]
    rows: Iterable[Mapping[str, Any]]


def table_of(result: object, by: str | None) -> Table:
    """Without `by`, the result's first table."""
    tables = TABLES[type(result)](result)
    if by is not None and by not in tables:
        needs_files = isinstance(result, Scores) and by in ("file", "difference")
        advice = 'call score(..., by="file")' if needs_files else suggestion(by, tables)
        raise PgsolverError(f"there is no table by {by!r}: {advice}")
    return tables[by or next(iter(tables))]


def _scores(result: Scores) -> dict[str, Table]:
    names = "category-type", "type", "category", "property"
    tables = {
        by: Table(scores.columns(by, result.estimate is not None), scores.score_records(result, by)) for by in names
    }
    if not result.by_file:
        return tables
    return {
        "file": Table(scores_by_file.file_columns(result), scores_by_file.file_records(result)),
        "difference": Table(scores_by_file.DIFFERENCE_COLUMNS, scores_by_file.difference_records(result)),
        **tables,
    }


def _matches(result: Matches) -> dict[str, Table]:
    keys = [f"by {key}" if key in matches.COLUMNS else key for key in result.by]
    rows = (matches.match_row(each) | dict(zip(keys, each.group, strict=True)) for each in result)
    counts = "category", "type", "property", "pertinent", "satisfied", "violated"
    groups = {"group": Table(matches.group_columns(result), matches.group_rows(result))} if result.by else {}
    return groups | {
        "match": Table((*matches.COLUMNS, *keys), rows),
        "property": Table(counts, matches.property_records(result)),
    }


def _finding(finding: Finding) -> Record:
    described = {"property": finding.property and str(finding.property), "fix": finding.fix and finding.fix.description}
    return {name: getattr(finding, name) for name in _FINDING} | described


def _findings(result: Findings) -> dict[str, Table]:
    return {"finding": Table((*_FINDING, "property", "fix"), map(_finding, result))}


def _fixes(result: Fixes) -> dict[str, Table]:
    outcomes = [*((each, None) for each in result.applied), *result.refused]
    rows = (_finding(each) | {"applied": reason is None, "refusal": reason} for each, reason in outcomes)
    return {"finding": Table((*_FINDING, "fix", "applied", "refusal"), rows)}


def _suspects(result: Ranking) -> dict[str, Table]:
    columns = "sentence", "address", "start", "end", "category", "score", "words", "context", "reasons"
    rows = (
        (each.sentence, each.address, *each.span, each.category, each.score, " ".join(each.words),
         phrase_in_context(each), "; ".join(map(str, each.reasons)))
        for each in result
    )  # fmt: skip
    return {"suspect": _named(columns, rows)}


def _evaluation(result: Evaluation) -> dict[str, Table]:
    def rates(title: str, counts: Iterable[Mapping[Any, parseval.Matches]]) -> Table:
        rows = (
            (parser, str(name), *(getattr(each, rate) for rate in _RATES))
            for parser, own in zip(("test", "other"), counts, strict=False)
            for name, each in own.items()
        )
        return _named(("parser", title, *_RATES), rows)

    if arcs := [each.arcs for each in result.parsers if each.arcs]:
        names = "sentences", "uas", "universal_las", "las"
        lengths = (
            (parser, parseval.band_name(band), *(getattr(counts, name) for name in names))
            for parser, own in zip(("test", "other"), arcs, strict=False)
            for band, counts in sorted(own.by_length.items())
        )
        tables = {"relation": rates("relation", [each.by_relation for each in arcs])}
        tables["length"] = _named(("parser", "length", *names), lengths)
    else:
        brackets = [each.brackets for each in result.parsers]
        bands = ({parseval.band_name(b): c.brackets for b, c in sorted(each.by_length.items())} for each in brackets)
        tables = {"category": rates("category", [each.by_category for each in brackets])}
        tables["length"] = rates("length", bands)
    if properties := [each.properties.by_type for each in result.parsers if each.properties]:
        tables["type"] = rates("type", properties)
    return tables


def _grammar(result: Grammar | Category) -> dict[str, Table]:
    categories = result.categories.values() if isinstance(result, Grammar) else [result]
    productions = (
        (each.name, " ".join(children), count) for each in categories for children, count in each.productions.items()
    )
    return {
        "property": Table(_PROPERTY, (property_record(prop) for each in categories for prop in each.properties)),
        "production": _named(("category", "children", "count"), productions),
    }


def _analysis(result: Analysis) -> dict[str, Table]:
    words = result.words
    phrases = (
        (each.category, *each.span, " ".join(words[slice(*each.span)]), " ".join(each.children), each.index.evaluated,
         each.index.violated, each.index.plain)
        for each in result.phrases
    )  # fmt: skip
    verdicts = (
        {"start": each.span[0], "end": each.span[1], **property_record(prop), "verdict": verdict}
        for each in result.phrases
        for verdict, own in (("violated", each.violated), ("satisfied", each.satisfied))
        for prop in own
    )
    return {
        "phrase": _named(("category", "start", "end", "words", "children", "evaluated", "violated", "index"), phrases),
        "property": Table(("start", "end", *_PROPERTY, "verdict"), verdicts),
    }


def _explanation(result: Explanation) -> dict[str, Table]:
    rows = (
        (result.analysis.sentence.number, *(each.phrase.span if each.phrase else (None, None)), each.property.category,
         each.property.type.value, each.property.formula, each.verdict, each.reason, each.confidence,
         next(iter(each.corrections), None))
        for each in result.answers
    )  # fmt: skip
    columns = "sentence", "start", "end", "category", "type", "property", "verdict", "reason", "confidence"
    return {"answer": _named((*columns, "correction"), rows)}


def _grammar_check(result: GrammarCheck) -> dict[str, Table]:
    def rows() -> Iterator[tuple[str, str, str | None, Iterable[Property]]]:
        for kind, own in (("unrealisable", result.unrealisable), ("dead constituent", result.dead_constituents)):
            yield from ((kind, each.category, each.label, each.properties) for each in own)
        yield from (("cycle", each.category, " ≺ ".join(each.labels), each.properties) for each in result.cycles)
        yield from (("implied", each.property.category, each.property.formula, each.by) for each in result.implied)

    worded = ((*row, "; ".join(prop.formula for prop in reasons)) for *row, reasons in rows())
    return {"finding": _named(("kind", "category", "subject", "because"), worded)}


def _difference(result: GrammarDifference) -> dict[str, Table]:
    changes = {"added": result.added, "removed": result.removed, "changed": [each.new for each in result.changed]}
    rows = ({"change": name, **property_record(prop)} for name, own in changes.items() for prop in own)
    return {"property": Table(("change", *_PROPERTY), rows)}


def _named(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    return Table(columns, (dict(zip(columns, row, strict=True)) for row in rows))


TABLES: dict[type, Callable[[Any], dict[str, Table]]] = {
    Analysis: _analysis,
    Category: _grammar,
    Evaluation: _evaluation,
    Explanation: _explanation,
    FileScores: _scores,
    Findings: _findings,
    Fixes: _fixes,
    Grammar: _grammar,
    GrammarCheck: _grammar_check,
    GrammarDifference: _difference,
    Matches: _matches,
    Ranking: _suspects,
    Scores: _scores,
}
