"""Which words head each category: the thesis's tables 9.5 and 9.6."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from pgsolver.errors import warn
from pgsolver.formats.output import PathLike
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View


class HeadTable(NamedTuple):
    """For each category, how many of its phrases have each head. Both come commonest first."""

    view: View
    by_category: dict[str, dict[str, int]]

    @property
    def heads(self) -> list[tuple[str, int]]:
        """Over all the categories."""
        return sum(map(Counter[str], self.by_category.values()), Counter[str]()).most_common()


def count_heads(
    trees: Trees, *, words: bool = False, tagset: PathLike | None = None, granularity: str = "default", jobs: Jobs = 1
) -> HeadTable:
    """A head is the tag of the word that the head rules lead down to; or with `words`, that word itself."""
    view, sentences = choose_view(sentences_of(trees), tagset, granularity)
    if not view.tagset.has_head_rules:
        warn(f"the tagset {view.tagset.name} has no head rules, so the first child counts as the head")
    counts = sum(map_batches(partial(_count, view, words), sentences, jobs), Counter[tuple[str, str]]())
    by_category: dict[str, dict[str, int]] = {}
    for (category, head), count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
        by_category.setdefault(category, {})[head] = count
    return HeadTable(view, dict(sorted(by_category.items(), key=lambda item: -sum(item[1].values()))))


def _count(view: View, words: bool, sentences: list[Sentence]) -> Counter[tuple[str, str]]:
    trees = (view.normalise(sentence.tree) for sentence in sentences if sentence.tree)
    return Counter(
        (view.category(phrase), word.source.word or "" if words else view.category(word))
        for tree in trees
        for phrase, word in view.head_words(tree).items()
    )
