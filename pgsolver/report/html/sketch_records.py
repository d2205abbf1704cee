"""The grammar in sentences, as the report's script reads it. The examples are from the report's own sentences."""

from pgsolver.formats.records import Record
from pgsolver.grammar.selection import plain_grammar
from pgsolver.report.descriptions import ORDERS_TITLE, TOP, figures_text, order_table, preamble, topics
from pgsolver.report.text import direction, printable
from pgsolver.tasks.description.describe import Statement, description_of
from pgsolver.tasks.description.examples import Example
from pgsolver.tasks.description.sample import Sample
from pgsolver.tasks.reporting.dossier import Dossier


class SketchRecords:
    """What `grammar describe` would say of the report's grammar."""

    def __init__(self, dossier: Dossier) -> None:
        sample = Sample.of(dossier.view, (entry.analysis for entry in dossier.entries.values()))
        self._description = description_of(plain_grammar(dossier.grammar), sample)
        self._sketches = {sketch.name: sketch for sketch in self._description.categories}

    def index(self) -> Record:
        """What concerns the whole grammar."""
        orders = self._description.clause_orders
        header, rows = order_table(orders)
        table = {"title": ORDERS_TITLE, "header": header, "rows": rows}
        return {
            "preamble": preamble(self._description, "marked"),
            "orders": table | {"examples": [_example(order.example) for order in orders]} if orders else None,
        }

    def category(self, name: str) -> Record | None:
        """None for a category of which nothing is said, such as that of one head."""
        if (sketch := self._sketches.get(name)) is None:
            return None
        return {
            "gloss": printable(sketch.gloss or ""),
            "topics": [
                {"title": title, "statements": list(map(_statement, statements)), "more": left_out}
                for title, statements, left_out in topics(sketch, self._description, TOP)
            ],
        }


def _statement(statement: Statement) -> Record:
    return {
        "text": printable(statement.text),
        "figures": figures_text(statement),
        "remark": printable(statement.remark),
        "example": _example(statement.example),
        "exception": _example(statement.exception),
    }


def _example(example: Example | None) -> Record | None:
    if example is None:
        return None
    pieces = [(printable(piece.text), piece.marked) for piece in example.pieces]
    return {"pieces": pieces, "sentence": example.sentence, "rtl": direction(example.text) == "rtl"}
