"""How the size of a treebank's grammar varies with granularity (the thesis's tables 7.4 to 7.9)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike
from pgsolver.grammar.category import Category
from pgsolver.grammar.characterization import Production
from pgsolver.grammar.induction import Thresholds, induce_category
from pgsolver.grammar.properties import CORE_TYPES, PropertyType
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.labels.granularity import DEFAULT, MAX, MIN
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import WORD
from pgsolver.trees.view import View

# A phrase's label, its children's, and the index of its head, at the finest granularity; any other follows from it.
_Phrase = tuple[str, tuple[tuple[str, bool], ...], int]


@dataclass(frozen=True)
class Size:
    """`constituents` adds up the distinct children of each category."""

    categories: int
    constituents: int
    productions: int
    properties: Mapping[PropertyType, int]


@dataclass(frozen=True)
class GranularityRow:
    """`by_category` gathers the variants of a category, such as NP-SBJ and NP-OBJ, under its name at ``min``."""

    granularity: str
    tags: int
    size: Size
    by_category: Mapping[str, Size]


@dataclass(frozen=True)
class GranularityTable:
    """`phrases` counts the phrases of each category at ``min``, commonest first."""

    tagset: str
    phrases: Mapping[str, int]
    rows: tuple[GranularityRow, ...]


def compare_granularities(
    trees: Trees,
    granularities: Iterable[str] = (),
    *,
    tagset: PathLike | Tagset | None = None,
    keep_empty: bool = False,
    min_support: float = 0.0,
    min_confidence: float = 1.0,
    jobs: Jobs = 1,
) -> GranularityTable:
    """Measure the grammar that `induce` would give at each granularity, reading the trees once.

    With none named: ``min``, each feature that the trees mark, ``default`` and ``max``.
    """
    thresholds = Thresholds(min_support, min_confidence)
    view, sentences = choose_view(sentences_of(trees), tagset, MAX, keep_empty)
    chosen = view.tagset
    asked = [granularities] if isinstance(granularities, str) else granularities
    names = list(dict.fromkeys(map(chosen.check_granularity, asked)))
    phrases: Counter[_Phrase] = Counter()
    for batch in map_batches(partial(_count, view), sentences, jobs):
        phrases.update(batch)
    if not phrases:
        raise PgsolverError("there is no phrase to induce a grammar from")
    totals: Counter[str] = Counter()
    for (label, _, _), count in phrases.items():
        totals[chosen.category(label, MIN)] += count
    rows = tuple(_row(phrases, chosen, name, thresholds) for name in names or _ladder(phrases, chosen))
    return GranularityTable(chosen.name, dict(sorted(totals.items(), key=lambda item: (-item[1], item[0]))), rows)


def _count(view: View, sentences: list[Sentence]) -> Counter[_Phrase]:
    return Counter(
        (node.label, tuple([(child.label, child.source.kind is not WORD) for child in node.children]), view.head(node))
        for sentence in sentences
        if sentence.tree is not None
        for node in view.normalise(sentence.tree).phrases
    )


def _projection(phrases: Iterable[_Phrase], tagset: Tagset, granularity: str) -> dict[tuple[str, bool], str]:
    """Each (label, whether it is a phrase's) at a granularity."""
    labels = {child for label, children, _ in phrases for child in ((label, True), *children)}
    return {(label, phrase): tagset.project(label, granularity, phrase=phrase) for label, phrase in labels}


def _ladder(phrases: Iterable[_Phrase], tagset: Tagset) -> list[str]:
    coarsest = _projection(phrases, tagset, MIN)
    singles = (tagset.check_granularity(f"{MIN},{feature}") for feature in tagset.hierarchy.features())
    return [MIN, *(name for name in singles if _projection(phrases, tagset, name) != coarsest), DEFAULT, MAX]


def _row(phrases: Mapping[_Phrase, int], tagset: Tagset, granularity: str, thresholds: Thresholds) -> GranularityRow:
    projected = _projection(phrases, tagset, granularity)
    productions: dict[str, Counter[Production]] = defaultdict(Counter)
    for (label, children, head), count in phrases.items():
        name = tagset.category(label, granularity)
        productions[name][Production(name, tuple([projected[child] for child in children]), head)] += count
    sizes: dict[str, list[Size]] = defaultdict(list)
    for name, counts in productions.items():
        category = induce_category(name, counts, tagset, CORE_TYPES, thresholds)
        if category.properties:
            sizes[tagset.category(name, MIN)].append(_size(category))
    by_category = {name: _total(variants) for name, variants in sizes.items()}
    tags = {label for (_, phrase), label in projected.items() if not phrase}
    return GranularityRow(granularity, len(tags), _total(list(by_category.values())), by_category)


def _size(category: Category) -> Size:
    constituents = {child for children in category.productions for child in children}
    counts = Counter(prop.type for prop in category.properties)
    return Size(1, len(constituents), len(category.productions), {kind: counts[kind] for kind in CORE_TYPES})


def _total(sizes: list[Size]) -> Size:
    return Size(
        sum(size.categories for size in sizes),
        sum(size.constituents for size in sizes),
        sum(size.productions for size in sizes),
        {kind: sum(size.properties[kind] for size in sizes) for kind in CORE_TYPES},
    )
