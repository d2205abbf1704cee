"""What `grammar check` prints."""

from collections.abc import Iterable, Iterator

from pgsolver.formats.records import Record
from pgsolver.grammar.cycles import Cycle
from pgsolver.grammar.properties import Property, show_label
from pgsolver.report.grammars import first_few, section, type_counts
from pgsolver.report.properties import property_record
from pgsolver.report.text import counted, heading, printable
from pgsolver.solver.consistency.implication import Implication
from pgsolver.solver.consistency.realisation import Impossibility
from pgsolver.tasks.grammar_tools.check import GrammarCheck


def check_document(check: GrammarCheck) -> Record:
    return {
        "categories": len(check.categories),
        "properties": _property_count(check),
        "faults": check.faults,
        "unrealisable": [_impossibility_record(each) for each in check.unrealisable],
        "dead_constituents": [_impossibility_record(each) for each in check.dead_constituents],
        "cycles": [{**cycle._asdict(), "properties": _records(cycle.properties)} for cycle in check.cycles],
        "implied": [property_record(each.property) | {"by": _records(each.by)} for each in check.implied],
        "incomplete": check.incomplete,
    }


def _impossibility_record(found: Impossibility) -> Record:
    label = {} if found.label is None else {"label": found.label}
    return {"category": found.category, **label, "needs": found.needs, "properties": _records(found.properties)}


def _records(properties: Iterable[Property]) -> list[Record]:
    return [property_record(prop) for prop in properties]


def _property_count(check: GrammarCheck) -> int:
    return sum(len(check.grammar.categories[name].properties) for name in check.categories)


def check_lines(check: GrammarCheck, top: int) -> Iterator[str]:
    """`top` bounds each list, of findings and of reasons; 0 shows all."""
    properties = counted(_property_count(check), "property", "properties")
    yield heading(
        f"{properties} of {counted(len(check.categories), 'category', 'categories')}: "
        f"{counted(check.faults, 'fault') if check.faults else 'no fault'}, {len(check.implied):,} implied by others."
    )
    yield from section("Categories that nothing can realise", check.unrealisable, top, _impossibility_lines)
    yield from section("Constituents that can never appear", check.dead_constituents, top, _impossibility_lines)
    cycles = sorted(check.cycles, key=lambda cycle: (not cycle.needed_by, len(cycle.labels)))
    yield from section("Precedence cycles among labels that could otherwise occur together", cycles, top, _cycle_lines)
    implied = sorted(check.implied, key=lambda each: -each.property.weight)
    by_type = type_counts(each.property for each in implied)
    yield from section("Properties implied by others", implied, top, _implication_lines, by_type)
    if check.incomplete:
        yield ""
        yield printable(f"The search reached its bound in {', '.join(check.incomplete)}: there may be more to find.")


def _impossibility_lines(found: Impossibility, top: int) -> Iterator[str]:
    subject = found.category if found.label is None else f"{show_label(found.label)} in {found.category}"
    if not found.needs:
        yield f"{subject}: {'its properties contradict one another' if found.label is None else 'it is ruled out by'}"
    elif found.label in found.needs:
        yield f"{subject}: nothing can realise {found.label}"
    elif found.needs == (found.category,) and found.label is None:
        yield f"{subject}: it needs itself as a child, without end"
    else:
        yield f"{subject}: it needs {' or '.join(found.needs)}, which nothing can realise"
    yield from (f"    {reason}" for reason in first_few([str(prop) for prop in found.properties], top and 2 * top))


def _cycle_lines(cycle: Cycle, top: int) -> Iterator[str]:
    chain = " ≺ ".join(map(show_label, (*cycle.labels, cycle.labels[0])))
    needed = ", ".join(first_few([show_label(label) for label in cycle.needed_by], top))
    yield f"{cycle.category}: {chain}" + (f"   (all required by {needed})" if needed else "")


def _implication_lines(implication: Implication, top: int) -> Iterator[str]:
    reasons = first_few([prop.formula for prop in implication.by], top and 4)
    yield f"{implication.property}   follows from   {';  '.join(reasons)}"
