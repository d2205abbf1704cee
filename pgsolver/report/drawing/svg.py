"""Trees, sentences and their analyses as SVG documents."""

from pathlib import Path

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike, text_output
from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.report.drawing.canvas import Canvas
from pgsolver.report.drawing.dependencies import draw_dependencies
from pgsolver.report.drawing.figure import Figure, glosses_of, marks_of, runs_right_to_left
from pgsolver.report.drawing.lettering import TAG
from pgsolver.report.drawing.parts import word_of
from pgsolver.report.drawing.phrases import draw_phrases
from pgsolver.report.text import counted, printable, shortened
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

Drawable = Tree | Sentence | Analysis | Phrase


def to_svg(item: Drawable) -> str:
    """A tree or a sentence as its file has it; an analysis or a phrase as the grammar sees it, with the violations."""
    return figure_svg(figure_of(item))


def save_svg(item: Drawable, path: PathLike) -> None:
    """Write `to_svg` to a file that stands alone."""
    if Path(path).suffix.lower() in (".pdf", ".png", ".eps", ".jpg", ".jpeg"):
        raise PgsolverError("drawings are SVG: name the file .svg, and convert it with Inkscape or the like", str(path))
    with text_output(path) as stream:
        stream.write(f"{to_svg(item)}\n")


def figure_of(item: Drawable) -> Figure:
    if isinstance(item, Analysis):
        return Figure(
            item.normalised.roots, marks_of(item.phrases), glosses=glosses_of(item.sentence, item.normalised.words)
        )
    if isinstance(item, Phrase):
        return Figure([item.node], marks_of([item]))
    if not isinstance(item, Tree | Sentence):
        raise PgsolverError(f"expected a tree, a sentence, an analysis or a phrase, not {type(item).__name__}")
    sentence = item if isinstance(item, Sentence) else Sentence(item)
    if sentence.tree is None:
        return Figure([])
    roots, _, words = View(keep_empty=True).normalise(sentence.tree)
    return Figure(roots, as_filed=True, glosses=glosses_of(sentence, words))


def figure_svg(figure: Figure) -> str:
    words = [word_of(leaf) for leaf in figure.leaves()]
    canvas = Canvas(runs_right_to_left(words))
    if not words:
        canvas.text(0, 0, "no tree", TAG)
        return canvas.svg("No tree")
    (draw_dependencies if figure.has_dependencies else draw_phrases)(figure, canvas)
    marked = f", with {counted(len(figure.marks), 'violation')} marked" if figure.marks else ""
    return canvas.svg(f"The tree of “{printable(shortened(' '.join(words), 120))}”{marked}")
