"""What `grammar generate` prints."""

from collections.abc import Iterator
from itertools import islice

from pgsolver.errors import warn
from pgsolver.formats.grammars.notation.scanner import spell
from pgsolver.formats.records import Record
from pgsolver.grammar.grammar import Grammar
from pgsolver.report.text import counted, printable
from pgsolver.tasks.grammar_tools.generate import Generated, GenerationStopped, generate


class Listing:
    """One category's first `limit` sequences (all for 0), read once. Afterwards, `stopped` says what cut them short."""

    def __init__(self, grammar: Grammar, category: str, max_length: int, limit: int) -> None:
        self.category, self.max_length, self.limit = category, max_length, limit
        self.stopped: str | None = None
        self._sequences = generate(grammar, category, max_length)
        self._has_productions = bool(grammar.categories[category].productions)
        self._listed = self._attested = 0

    def __iter__(self) -> Iterator[Generated]:
        try:
            for each in islice(self._sequences, self.limit or None):
                self._listed += 1
                self._attested += each.attested > 0
                yield each
            if next(self._sequences, None):
                self.stopped = "limit"
        except GenerationStopped as stop:
            self.stopped = "work"
            warn(stop.cause)

    def lines(self) -> Iterator[str]:
        for children, attested in self:
            line = f"{spell(self.category)} → {' '.join(map(spell, children))}"
            yield printable(f"{line}  [{attested}]" if attested else line)

    def records(self) -> Iterator[Record]:
        return ({"category": self.category, **each._asdict()} for each in self)

    def summary(self) -> str:
        attested = f", {self._attested:,} of them attested" * self._has_productions
        more = " There are more: raise --limit, or give 0 for all." * (self.stopped == "limit")
        longest = counted(self.max_length, "child", "children")
        return f"{self.category}: {counted(self._listed, 'sequence')} of up to {longest}{attested}.{more}"


def generate_document(listings: list[Listing], max_length: int) -> Record:
    sequences = [record for listing in listings for record in listing.records()]
    stopped = {listing.category: listing.stopped for listing in listings if listing.stopped}
    return {"max_length": max_length, "complete": not stopped, "stopped": stopped, "sequences": sequences}
