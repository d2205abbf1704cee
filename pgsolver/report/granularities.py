"""Grammar sizes across granularities, as tables and as JSON."""

from collections.abc import Iterator

from pgsolver.formats.records import Record
from pgsolver.grammar.properties import CORE_TYPES
from pgsolver.report.text import ABSENT, counted, printable, table
from pgsolver.tasks.granularities import GranularityTable, Size

_SIZES = ("categories", "constituents", "productions", "properties")


def granularities_lines(result: GranularityTable, *, guessed: bool, by_category: bool) -> Iterator[str]:
    phrases = counted(sum(result.phrases.values()), "phrase")
    yield f"{phrases}; tagset {printable(result.tagset)}{' (guessed)' if guessed else ''}."
    yield ""
    sizes: list[list[str | int]] = [[row.granularity, row.tags, *_figures(row.size)] for row in result.rows]
    yield from table(("granularity", "tags", *_SIZES), sizes, "<>>>>>")
    yield ""
    by_type: list[list[str | int]] = [[row.granularity, *row.size.properties.values()] for row in result.rows]
    yield from table(("granularity", *CORE_TYPES), by_type, "<" + ">" * len(CORE_TYPES))
    if by_category:
        yield ""
        yield from table(
            ("category", "phrases", "granularity", "variants", *_SIZES[1:]), _categories(result), "<><>>>>"
        )


def granularities_document(result: GranularityTable) -> Record:
    rows = [
        {
            "granularity": row.granularity,
            "tags": row.tags,
            **_record(row.size),
            "by_category": {name: _record(row.by_category[name]) for name in result.phrases if name in row.by_category},
        }
        for row in result.rows
    ]
    return {"tagset": result.tagset, "phrases": sum(result.phrases.values()), "granularities": rows}


def _categories(result: GranularityTable) -> Iterator[list[str | int]]:
    for name, phrases in result.phrases.items():
        for index, row in enumerate(result.rows):
            size = row.by_category.get(name)
            lead: list[str | int] = ["", ""] if index else [name, phrases]
            yield [*lead, row.granularity, *(_figures(size) if size else [ABSENT] * len(_SIZES))]


def _figures(size: Size) -> list[str | int]:
    return [size.categories, size.constituents, size.productions, sum(size.properties.values())]


def _record(size: Size) -> Record:
    return {
        "categories": size.categories,
        "constituents": size.constituents,
        "productions": size.productions,
        "properties": {kind.value: count for kind, count in size.properties.items()},
    }
