"""What a drawing shows, for a terminal."""

from collections.abc import Iterator

from pgsolver.grammar.analysis import Analysis
from pgsolver.grammar.reasons import finding
from pgsolver.report.drawing.svg import figure_of
from pgsolver.report.outline import tree_outline
from pgsolver.report.text import printable
from pgsolver.trees.sentence import Sentence


def drawing_lines(item: Sentence | Analysis) -> Iterator[str]:
    """The tree, with a mark on the children that violate something; then each violation in words."""
    figure = figure_of(item)
    yield from tree_outline(figure.roots, {child for mark in figure.marks for child in mark.children}, figure.label)
    if isinstance(item, Analysis):
        yield ""
        for phrase, prop in item.violations():
            yield printable(f"✗ {prop}, because {finding(item, phrase, prop)[1]}.")
        if not item.violates:
            yield "No violation."
        if undescribed := dict.fromkeys(phrase.category for phrase in item.phrases if not phrase.described):
            yield printable(f"Not checked, since the grammar does not describe them: {', '.join(undescribed)}.")
