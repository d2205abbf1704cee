"""What is impossible in a grammar, and what it says twice."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.output import PathLike
from pgsolver.grammar.cycles import Cycle, precedence_cycles
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.selection import with_categories, with_properties
from pgsolver.solver.consistency.implication import Implication, implications
from pgsolver.solver.consistency.ordering import Orderer
from pgsolver.solver.consistency.realisation import Impossibility, Realisation
from pgsolver.tasks.ignored_patterns import warn_of_patterns
from pgsolver.trees.results import Tabular


@dataclass(repr=False)
class GrammarCheck(Tabular):
    """Every finding is proved, for phrases of any length.

    `incomplete` names the categories where a search ran out of work: they may have further findings, and their
    reasons may not be minimal.
    """

    grammar: Grammar
    categories: tuple[str, ...]
    unrealisable: list[Impossibility] = field(default_factory=list)
    dead_constituents: list[Impossibility] = field(default_factory=list)
    cycles: list[Cycle] = field(default_factory=list)
    implied: list[Implication] = field(default_factory=list)
    incomplete: list[str] = field(default_factory=list)

    @property
    def faults(self) -> int:
        """The findings other than implied properties, which do no harm."""
        return len(self.unrealisable) + len(self.dead_constituents) + len(self.cycles)

    def reduced(self) -> Grammar:
        """The grammar without its implied properties. Every category allows the same child sequences as before."""
        dropped = {each.property.key for each in self.implied}
        if not dropped:
            return self.grammar
        remark = f"Reduced: without the properties that follow from the others ({len(dropped):,})."
        smaller = with_properties(self.grammar, lambda prop: prop.key not in dropped)
        return replace(smaller, comment=f"{self.grammar.comment}\n{remark}".lstrip("\n"))

    def __repr__(self) -> str:
        return f"<GrammarCheck: {self.faults:,} faults, {len(self.implied):,} implied properties>"


def check_grammar(
    grammar: Grammar | PathLike,
    *,
    categories: Iterable[str] | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> GrammarCheck:
    """Check all categories, or those named. `progress` is told the category at hand, those done, and their number."""
    grammar = as_grammar(grammar)
    chosen = (grammar if categories is None else with_categories(grammar, categories)).categories
    warn_of_patterns((prop for category in chosen.values() for prop in category.properties), "this check")
    check, orderer = GrammarCheck(grammar, tuple(chosen)), Orderer()
    realisation = Realisation(grammar, orderer)
    # Doubt about what can be realised reaches every category.
    in_doubt = orderer.undecided > 0
    for done, (name, category) in enumerate(chosen.items()):
        if progress:
            progress(name, done, len(chosen))
        orderer.renew()
        for found in realisation.impossibilities(name):
            (check.unrealisable if found.label is None else check.dead_constituents).append(found)
        cycles, complete = precedence_cycles(category)
        check.cycles += cycles
        check.implied += implications(orderer, category)
        if in_doubt or orderer.undecided or not complete:
            check.incomplete.append(name)
    return check
