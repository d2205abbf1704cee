"""Trees in memory, read and scored without the commands. The benchmarks use these too."""

from collections.abc import Iterable, Sequence

from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.tagsets import guess_tagset
from pgsolver.formats.treebanks.conllu import read_conllu
from pgsolver.tasks.evaluation.attachment import Attachments, compare_attachments
from pgsolver.tasks.evaluation.parseval import BracketScores, compare
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View


def parse_conllu(text: str, file: str | None = None) -> list[DependencyTree]:
    """The sentences of a text; the first bad one raises its error."""
    entries = list(read_conllu(text.split("\n"), file))
    for entry in entries:
        if isinstance(entry, PgsolverError):
            raise entry
    return [entry.dependencies for entry in entries]


def score_trees(gold: Sequence[Tree], test: Iterable[Tree | None], view: View | None = None) -> BracketScores:
    """Score trees in step, with None for a failed parse. Without a view, the tagset is guessed from the gold trees."""
    view = view or View(guess_tagset(gold[:200]))
    scores = BracketScores()
    for right, given in zip(gold, test, strict=True):
        scores.add(compare(view.normalise(right), None if given is None else view.normalise(given), view))
    return scores


def score_attachments(gold: Iterable[DependencyTree], test: Iterable[DependencyTree | None]) -> Attachments:
    """The counts of two corpora with the same sentences."""
    return sum((compare_attachments(*pair) for pair in zip(gold, test, strict=True)), Attachments())
