"""What `grammar diff` prints."""

from collections.abc import Iterator

from pgsolver.formats.grammars.notation.figures import write_figures
from pgsolver.formats.grammars.parts import show_number
from pgsolver.formats.records import Record
from pgsolver.grammar.difference import GrammarDifference, PropertyChange, Setting
from pgsolver.grammar.properties import SET_TYPES, show_label
from pgsolver.report.grammars import first_few, section, type_counts
from pgsolver.report.properties import property_record
from pgsolver.report.text import heading

_NORMALISATION = {"tagset", "granularity", "keep_empty"}


def diff_document(difference: GrammarDifference) -> Record:
    return {
        "same": not difference,
        "settings": {name: {"old": old, "new": new} for name, (old, new) in difference.settings.items()},
        "categories": {"added": difference.categories_added, "removed": difference.categories_removed},
        "added": [property_record(prop) for prop in difference.added],
        "removed": [property_record(prop) for prop in difference.removed],
        "changed": [_change_record(change) for change in difference.changed],
        "productions": difference.productions._asdict(),
    }


def _change_record(change: PropertyChange) -> Record:
    return {
        "old": property_record(change.old),
        "new": property_record(change.new),
        "members_added": change.members_added,
        "members_removed": change.members_removed,
        "figures": list(change.figures),
    }


def diff_lines(difference: GrammarDifference, top: int) -> Iterator[str]:
    """The heaviest properties come first in each list."""
    if not difference:
        yield "No difference."
        return
    yield heading(
        f"Properties: {len(difference.added):,} added, {len(difference.removed):,} removed, "
        f"{len(difference.changed):,} changed."
    )
    if any(productions := difference.productions):
        yield "Productions: {:,} added, {:,} removed, {:,} with another count.".format(*productions)
    settings = [f"{name.replace('_', '-')}: {_shown(a)} → {_shown(b)}" for name, (a, b) in difference.settings.items()]
    remark = "trees are normalised differently, so like labels may differ in meaning"
    yield from section("Settings", settings, 0, _as_is, remark * bool(_NORMALISATION & difference.settings.keys()))
    yield from section("Categories added", [f"+ {name}" for name in difference.categories_added], top, _as_is)
    yield from section("Categories removed", [f"- {name}" for name in difference.categories_removed], top, _as_is)
    for title, sign, properties in (("added", "+", difference.added), ("removed", "-", difference.removed)):
        lines = [f"{sign} {prop}{write_figures(prop)}" for prop in sorted(properties, key=lambda prop: -prop.weight)]
        yield from section(f"Properties {title}", lines, top, _as_is, type_counts(properties))
    sets = [change for change in difference.changed if change.members_added or change.members_removed]
    figures = [change for change in difference.changed if not (change.members_added or change.members_removed)]
    figures.sort(key=lambda change: -abs(change.new.weight - change.old.weight))
    yield from section("Sets changed", sets, top, _change_lines)
    yield from section("Only figures changed", figures, top, _change_lines)


def _as_is(line: str, top: int) -> list[str]:
    return [line]


def _change_lines(change: PropertyChange, top: int) -> Iterator[str]:
    prop = change.new
    members = ("gains", change.members_added), ("loses", change.members_removed)
    parts = [f"{verb} {', '.join(first_few([*map(show_label, labels)], top))}" for verb, labels in members if labels]
    parts += [f"{name} {_shown(old)} → {_shown(new)}" for name, (old, new) in change.figures.items()]
    yield f"~ {prop.category}: {prop.type if prop.type in SET_TYPES else prop.formula}   {'; '.join(parts)}"


def _shown(value: Setting | float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "{" + ", ".join(value) + "}" if value else "any"
    return "none" if value is None else value if isinstance(value, str) else show_number(value)
