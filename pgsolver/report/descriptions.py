"""What `grammar describe` prints: for a terminal, as Markdown, and as JSON."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from pgsolver.formats.records import Record, rounded_share
from pgsolver.grammar.grammar import caveats
from pgsolver.report.properties import property_record
from pgsolver.report.text import counted, direction, fenced, heading, percent, printable, table
from pgsolver.tasks.description.describe import CategorySketch, ClauseOrder, Description, Statement
from pgsolver.tasks.description.examples import Example
from pgsolver.tasks.description.illustration import Figures
from pgsolver.tasks.description.outline import AGREEING, HEADS, PUNCTUATION

TOP, _TOP_PUNCTUATION = 20, 3
ORDERS_TITLE = "Order of subject, verb and object"
_WIDTH = 116
_RIGHT_TO_LEFT_MARK = "\u200f"
_MARKUP = re.compile(r"[\\`*_\[\]<>|&#~$]")


def description_lines(description: Description, top: int = TOP) -> Iterator[str]:
    """For a terminal. Each topic of a category has its `top` statements, or all for 0."""
    yield from _wrapped(preamble(description), "")
    if description.clause_orders:
        header, rows = order_table(description.clause_orders)
        examples = [[_plain(order.example)] if order.example else [] for order in description.clause_orders]
        yield from ("", heading(ORDERS_TITLE))
        lines = table(header, rows, "<" + ">" * (len(header) - 1))
        yield from ("  ".join([line, *example]) for line, example in zip(lines, [[], *examples], strict=True))
    for category in description.categories:
        yield from ("", heading(printable(category_title(category))))
        for title, statements, left_out in topics(category, description, top):
            yield f"  {title}"
            for statement in statements:
                yield from _statement_lines(statement)
            if left_out:
                yield f"    … and {left_out:,} more: see --top 0"


def _statement_lines(statement: Statement) -> Iterator[str]:
    # A no-break space keeps the figures together.
    figures = figures_text(statement).replace(" ", "\xa0")
    yield from (line.replace("\xa0", " ") for line in _wrapped(f"{statement.text}  {figures}".rstrip(), "    "))
    if statement.remark:
        yield from _wrapped(f"The grammar notes: {statement.remark}", " " * 8)
    if statement.example:
        yield f"        e.g. {_plain(statement.example)}"
    if exception := statement.exception:
        yield f"        but  {_plain(exception)}  {printable(provenance(exception))}"


def _wrapped(text: str, indent: str) -> Iterator[str]:
    following = indent and f"{indent}  "
    lines = textwrap.wrap(
        printable(text), _WIDTH, initial_indent=indent, subsequent_indent=following, break_on_hyphens=False
    )
    return map(fenced, lines)


def _plain(example: Example) -> str:
    """Brackets at the ends of right-to-left text turn with it only if a mark of that direction is beyond them."""
    mark = _RIGHT_TO_LEFT_MARK if direction(example.text) == "rtl" else ""
    return fenced(f"{mark}{printable(example.text)}{mark}")


def markdown_lines(description: Description, top: int = TOP) -> Iterator[str]:
    """Examples are in italics, with the children that the statement speaks of in bold."""
    yield from ("# Grammar sketch", "", _escaped(preamble(description, "in bold")))
    if description.clause_orders:
        header, rows = order_table(description.clause_orders)
        examples = [_emphasised(order.example) if order.example else "" for order in description.clause_orders]
        if any(examples):
            header, rows = [*header, "example"], [[*row, example] for row, example in zip(rows, examples, strict=True)]
        rule = ["---" if name in ("order", "example") else "--:" for name in header]
        yield from ("", f"## {ORDERS_TITLE}", "")
        yield from (f"| {' | '.join(row)} |" for row in (header, rule, *rows))
    for category in description.categories:
        yield from ("", f"## {_escaped(category_title(category))}")
        for title, statements, left_out in topics(category, description, top):
            yield from ("", f"### {title}", "")
            for statement in statements:
                figures = figures_text(statement)
                yield f"- {_escaped(statement.text)}" + (f" ({_escaped(figures)})" if figures else "")
                if statement.remark:
                    yield f"  - Note: {_escaped(statement.remark)}"
                if statement.example:
                    yield f"  - Example: {_emphasised(statement.example)}"
                if exception := statement.exception:
                    yield f"  - Exception: {_emphasised(exception)} {_escaped(provenance(exception))}"
            if left_out:
                yield f"- … and {left_out:,} more"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def _emphasised(example: Example) -> str:
    pieces = (
        f"{stars}{_escaped(piece.text)}{stars}"
        for piece in example.pieces
        for stars in ["***" if piece.marked else "*"]
    )
    return fenced(" ".join(pieces))


def preamble(description: Description, marking: str = "in brackets") -> str:
    """Where the figures and the examples come from."""
    grammar = description.grammar
    size = counted(sum(grammar.counts.values()), "property", "properties")
    sentences = [f"{size} of {counted(len(grammar.categories), 'category', 'categories')}."]
    sentences += caveats(grammar.comment)
    statements = [statement for category in description.categories for statement in category.statements]
    if any(statement.is_tendency for statement in statements):
        sentences.append("What is said to hold “mostly” or “always” is a tendency of the trees, and not a property.")
    if any(statement.figures for statement in statements):
        sentences.append("A rate is the share of its cases in which a statement held.")
    if description.sentences:
        trees = counted(description.sentences, "tree")
        has_two = any(statement.in_trees for statement in statements)
        sentences.append(
            f"The examples{', and the rates “here”,' * has_two} are from {trees}, with the words at stake {marking}."
        )
    return " ".join(sentences)


def category_title(category: CategorySketch) -> str:
    """Such as "NP: noun phrase (1,200 phrases)"."""
    gloss = f": {category.gloss}" if category.gloss else ""
    return category.name + gloss + (f" ({counted(category.phrases, 'phrase')})" if category.phrases else "")


def topics(category: CategorySketch, description: Description, top: int) -> Iterator[tuple[str, list[Statement], int]]:
    """The title of each topic that has any statement, its first statements, and the number of the others."""
    titles = {
        HEADS: "Dependents" if description.grammar.view.kind.marks_heads else "Heads and children",
        AGREEING: "Agreement and government",
    }
    for topic, group in groupby(category.statements, attrgetter("topic")):
        statements, most = list(group), min(top, _TOP_PUNCTUATION) if topic == PUNCTUATION else top
        shown = statements if not most or len(statements) <= most + 1 else statements[:most]
        yield titles.get(topic, topic.capitalize()), shown, len(statements) - len(shown)


def figures_text(statement: Statement) -> str:
    """Such as "99.5% of 182", and the same for the trees if that differs."""
    parts = [_figures(statement.figures, statement.topic)] if statement.figures else []
    if statement.in_trees:
        parts.append(f"here {_figures(statement.in_trees, statement.topic)}")
    return "; ".join(parts)


def _figures(figures: Figures, topic: str) -> str:
    if figures.by_chance:
        chance = f"{figures.cases:,.0f}" if figures.cases >= 10 else f"{figures.cases:.2g}"
        return f"met {counted(figures.exceptions, 'time')}, against {chance} by chance"
    if topic == HEADS:
        return counted(figures.exceptions, "exception") if figures.exceptions else "no exception"
    return f"{percent(figures.rate, 1 if figures.exceptions else 0)} of {figures.cases:,.0f}"


def provenance(exception: Example) -> str:
    """The labels or the values of the marked words, and where they are."""
    labels = f"({' '.join(exception.labels)}) " if exception.labels else ""
    return labels + exception.address


def order_table(orders: Sequence[ClauseOrder]) -> tuple[list[str], list[list[str]]]:
    """The header and the rows. Pronouns often have a place of their own, so clauses with two nouns are also apart."""
    columns = {
        "clauses": [order.clauses for order in orders],
        "with two nouns": [order.with_nouns or 0 for order in orders],
    }
    columns = {name: counts for name, counts in columns.items() if any(counts)}
    rows = [[order.order] for order in orders]
    for counts in columns.values():
        for row, count in zip(rows, counts, strict=True):
            row += f"{count:,}", percent(count / sum(counts))
    return ["order", *(title for name in columns for title in (name, "share"))], rows


def description_document(description: Description) -> Record:
    """Every statement, whatever `top` is."""
    total = sum(order.clauses for order in description.clause_orders)
    return {
        "sentences": description.sentences,
        "clause_orders": [
            {
                "order": order.order,
                "clauses": order.clauses,
                "share": rounded_share(order.clauses / total, 6),
                "with_nouns": order.with_nouns,
                "example": _example_record(order.example),
            }
            for order in description.clause_orders
        ],
        "categories": [
            {
                "category": category.name,
                "gloss": category.gloss,
                "phrases": category.phrases,
                "statements": list(map(_statement_record, category.statements)),
            }
            for category in description.categories
        ],
    }


def _statement_record(statement: Statement) -> Record:
    return {
        "topic": statement.topic,
        "text": statement.text,
        "tendency": statement.is_tendency,
        "figures": _figures_record(statement.figures),
        "in_trees": _figures_record(statement.in_trees),
        "example": _example_record(statement.example),
        "exception": _example_record(statement.exception),
        "remark": statement.remark or None,
        "properties": list(map(property_record, statement.properties)),
    }


def _figures_record(figures: Figures | None) -> Record | None:
    if figures is None:
        return None
    counts = {"cases": round(figures.cases, 3 if figures.cases % 1 else None), "exceptions": figures.exceptions}
    return counts | {"rate": rounded_share(figures.rate, 6), "by_chance": figures.by_chance}


def _example_record(example: Example | None) -> Record | None:
    if example is None:
        return None
    return {
        "text": example.text,
        "labels": list(example.labels),
        "sentence": example.sentence,
        "address": example.address,
    }
