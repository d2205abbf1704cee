"""A core grammar from a treebank: what it shows beyond chance, and nothing twice."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from tempfile import TemporaryFile

from pgsolver.errors import PgsolverError, warn
from pgsolver.grammar.category import Category
from pgsolver.grammar.core.census import Batch, Census, batch_of
from pgsolver.grammar.core.patterns import conditional_properties
from pgsolver.grammar.core.plain import allowing_coordination, significant_properties
from pgsolver.grammar.core.significance import LEAST_CASES, TOLERANCE
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.induction import Thresholds, induce_category
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.grammar.patterns import labels_of
from pgsolver.grammar.properties import CORE_TYPES, OBLIGATION, UNIQUENESS, Property
from pgsolver.grammar.selection import has_support
from pgsolver.solver.consistency.implication import implications
from pgsolver.solver.consistency.ordering import Orderer
from pgsolver.tasks.treebank_counts import TreebankCounts, normalised_trees
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

_CANDIDATES = Thresholds(min_support=1, min_confidence=0.85)  # Nothing below these could pass the test.
_MOST = 0.8  # To take a plain property's place, one with conditions must have this share of its cases.
_MOST_FUNCTION_WORDS = 250
_SMALL = 3000  # With fewer phrases, only the commonest rules of the commonest categories reach enough cases.
_LEGEND = (
    f"A core grammar: each property holds beyond chance, in at least {1 - max(TOLERANCE.values()):.0%} of its cases.",
    "Figures are [support] or [support, confidence]. A property that was never violated shows no confidence.",
)


def induce_core(sentences: Iterable[Sentence], view: View, min_support: float = 0, jobs: Jobs = 1) -> Grammar:
    """The core grammar of some sentences, with the lexicon of their words. It says so if they are too few."""
    counts = TreebankCounts()
    categories, lexicon = _induce(counts, sentences, view, min_support, jobs)
    _say_if_small(counts, categories)
    comment = "\n".join([counts.summary, *_LEGEND])
    return Grammar(categories, view, counts.start(categories), comment=comment, lexicon=lexicon)


def core_properties(sentences: Iterable[Sentence], view: View) -> list[Property]:
    """What some sentences show beyond chance, however little that is."""
    categories, _ = _induce(TreebankCounts(), sentences, view, 0, 1)
    return [prop for category in categories.values() for prop in category.properties]


def _induce(
    counts: TreebankCounts, sentences: Iterable[Sentence], view: View, min_support: float, jobs: Jobs
) -> tuple[dict[str, Category], Lexicon]:
    """The sentences are added to the `counts` on the way."""
    with TemporaryFile() as scratch:
        census = Census(scratch)
        for counted, batch in map_batches(partial(_count, view), sentences, jobs):
            counts.update(counted)
            census.add(batch)
        productions, lexicon = counts.by_category(), Lexicon.from_counts(census.tagged_words)
        possible = {
            name: induce_category(name, own, view.tagset, CORE_TYPES, _CANDIDATES) for name, own in productions.items()
        }
        kept = significant_properties(possible, productions, view)
        conditional = conditional_properties(census, view, kept, _function_tags(lexicon))
    categories = {}
    for name, category in possible.items():
        refined = _refined(kept[name], [own for own in conditional if own.category == name])
        supported = [
            own for own in allowing_coordination(refined, productions[name], view) if has_support(own, min_support)
        ]
        if properties := _without_implied(category, supported, view):
            categories[name] = replace(category, properties=properties)
    return categories, lexicon


def _count(view: View, sentences: list[Sentence]) -> tuple[TreebankCounts, Batch]:
    counts, trees = TreebankCounts(len(sentences)), list(normalised_trees(view, sentences))
    for _, normalised in trees:
        counts.add(normalised, view)
    return counts, batch_of(view, trees)


def _function_tags(lexicon: Lexicon) -> set[str]:
    """The closed classes that are small. In texts of one kind, even verbs in the past tense may seem a closed class."""
    words = Counter(tag for tags in lexicon.entries.values() for tag in tags)
    return {tag for tag in lexicon.closed_tags if words[tag] <= _MOST_FUNCTION_WORDS}


def _refined(plain: list[Property], conditional: list[Property]) -> list[Property]:
    """A condition that explains a plain property's exceptions takes its place. Any other only repeats part of it."""
    kept = {prop.key: prop for prop in plain}
    repeated = set(kept)
    for prop in sorted(conditional, key=lambda prop: -(prop.support or 0)):
        bare = replace(prop, source="|".join(labels_of(prop.source)), target="|".join(labels_of(prop.target))).key
        if bare not in repeated:
            kept[prop.key] = prop
        elif bare in kept and (prop.support or 0) >= _MOST * (kept[bare].support or 0):
            del kept[bare]
            kept[prop.key] = prop
            repeated.remove(bare)
    return list(kept.values())


def _without_implied(category: Category, properties: list[Property], view: View) -> tuple[Property, ...]:
    """Without what follows from the others, or from the fact that a word has one head."""
    heads = tuple(label for label in category.constituents or () if view.kind.is_head(label))
    given = [Property(category.name, OBLIGATION, members=heads)] if heads else []
    given += [Property(category.name, UNIQUENESS, label) for label in heads]
    trivial = {prop.key for prop in given}
    properties = [prop for prop in properties if prop.key not in trivial]
    known = [replace(prop, given_weight=float("inf")) for prop in given]
    implied = {found.property for found in implications(Orderer(), Category(category.name, (*known, *properties)))}
    return tuple(prop for prop in properties if prop not in implied)


def _say_if_small(counts: TreebankCounts, categories: dict[str, Category]) -> None:
    phrases = counts.productions.total()
    size = f"{counts.sentences:,} sentences and {phrases:,} phrases"
    needed = f"a property needs {LEAST_CASES} cases or more to be told from an accident"
    if not categories:
        raise PgsolverError(f"the treebank is too small to show any property: it has {size}, and {needed}")
    if phrases < _SMALL:
        warn(f"the treebank is too small to show much: it has {size}, and {needed}")
