"""What `grammar info` and `grammar show` print, and the lists that the other `grammar` commands share."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from pgsolver.formats.records import Record
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property, PropertyType
from pgsolver.report.properties import property_record
from pgsolver.report.text import counted, heading, printable, table

Item = TypeVar("Item")

_CATEGORIES_SHOWN = 40


def info_document(grammar: Grammar) -> Record:
    view = grammar.view
    return {
        "categories": len(grammar.categories),
        "properties": dict(grammar.counts),
        "productions": sum(len(category.productions) for category in grammar.plain_categories.values()),
        "labels": len(grammar.labels),
        "tagset": view.tagset.name,
        "granularity": view.granularity,
        "keep_empty": view.keep_empty,
        "lexicalized": grammar.lexicalized,
        "start": list(grammar.start),
        "comment": grammar.comment,
        "by_category": {name: _category_record(category, grammar) for name, category in grammar.categories.items()},
    }


def _category_record(category: Category, grammar: Grammar) -> Record:
    counts = Counter(prop.type for prop in category.properties)
    return {
        "phrases": sum(category.productions.values()),
        "productions": len(category.productions),
        "properties": {kind: counts[kind] for kind in grammar.counts},
    }


def info_lines(grammar: Grammar) -> Iterator[str]:
    info = info_document(grammar)
    properties = counted(sum(grammar.counts.values()), "property", "properties")
    yield heading(
        f"{properties} of {counted(info['categories'], 'category', 'categories')}, over {info['labels']:,} labels."
    )
    switches = [", empty elements kept"] * info["keep_empty"] + [", lexicalized"] * info["lexicalized"]
    yield printable(f"Tagset {info['tagset']}, granularity {info['granularity']}{''.join(switches)}.")
    yield from map(printable, grammar.comment.splitlines())
    yield ""
    rows = [
        (name, record["phrases"], record["productions"], *record["properties"].values())
        for name, record in info["by_category"].items()
    ]
    total = (
        "all",
        sum(row[1] for row in rows[: len(grammar.plain_categories)]),
        info["productions"],
        *grammar.counts.values(),
    )
    header = ("category", "phrases", "productions", *grammar.counts)
    yield from table(header, [total, *rows[:_CATEGORIES_SHOWN]], "<" + ">" * (len(header) - 1))
    if len(rows) > _CATEGORIES_SHOWN:
        yield f"  … and {len(rows) - _CATEGORIES_SHOWN:,} more: see --json"


def show_document(grammar: Grammar) -> Record:
    return {"properties": [property_record(prop) for prop in grammar.properties()]}


def section(
    title: str, items: Sequence[Item], top: int, lines: Callable[[Item, int], Iterable[str]], remark: str = ""
) -> Iterator[str]:
    """A counted list of which the first `top` items are shown; nothing if it is empty."""
    if not items:
        return
    yield ""
    yield heading(f"{title}: {len(items):,}") + (f" ({remark})" if remark else "")
    for item in items[: top or None]:
        yield from (printable(f"  {line}") for line in lines(item, top))
    if 0 < top < len(items):
        yield f"  … and {len(items) - top:,} more: see --category, --top 0 or --json"


def type_counts(properties: Iterable[Property]) -> str:
    counts = Counter(prop.type for prop in properties)
    return ", ".join(f"{kind} {counts[kind]:,}" for kind in PropertyType if counts[kind])


def first_few(texts: list[str], most: int) -> list[str]:
    return texts if not most or len(texts) <= most + 1 else [*texts[:most], f"… {len(texts) - most:,} more"]
