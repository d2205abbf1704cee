"""The heads of each category, as terminal tables and as records."""

from collections.abc import Iterator

from pgsolver.formats.records import Record
from pgsolver.report.text import heading, percent, table
from pgsolver.tasks.heads import HeadTable

COLUMNS = ("category", "head", "phrases", "share")


def head_records(result: HeadTable) -> Iterator[Record]:
    """A `share` is of the category's phrases."""
    for category, heads in result.by_category.items():
        total = sum(heads.values())
        for head, count in heads.items():
            yield {"category": category, "head": head, "phrases": count, "share": count / total}


def heads_document(result: HeadTable) -> Record:
    view = result.view
    settings = {"tagset": view.tagset.name, "granularity": view.granularity}
    return {**settings, "heads": dict(result.heads), "by_category": list(head_records(result))}


def heads_lines(result: HeadTable, top: int) -> Iterator[str]:
    """At most `top` heads for each category, and twice as many in all; 0 stands for every one."""
    heads = result.heads
    total = sum(count for _, count in heads)
    yield f"{heading('The commonest heads')} of {total:,} phrases, in the tagset {result.view.tagset.name}"
    rows: list[tuple[str | int, ...]] = [
        (count, percent(count / total), head) for head, count in heads[: 2 * top or None]
    ]
    yield from table(("phrases", "share", "head"), rows, ">><")
    yield f"\n{heading('By category')}"
    rows = []
    for category, own in result.by_category.items():
        phrases, shown = sum(own.values()), list(own.items())[: top or None]
        if rest := phrases - sum(count for _, count in shown):
            shown.append((f"({len(own) - len(shown):,} more)", rest))
        rows += [
            (category * (not rank), count, percent(count / phrases), head) for rank, (head, count) in enumerate(shown)
        ]
    yield from table(("category", "phrases", "share", "head"), rows, "<>><")
