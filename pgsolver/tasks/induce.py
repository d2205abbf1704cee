"""A grammar from a treebank."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from pgsolver.errors import PgsolverError, suggestion, warn
from pgsolver.formats.output import PathLike
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.induction import Thresholds, induce_category
from pgsolver.grammar.properties import AGREEMENT, CORE_TYPES, DEPENDENCY, PropertyType
from pgsolver.plausibility.counted.counting import HeadCounter
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.treebank_counts import TreebankCounts, normalised_trees
from pgsolver.tasks.workers.dispatch import Jobs, map_batches
from pgsolver.trees.labels.granularity import DEFAULT
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

_LEGEND = "Figures are [support] or [support, confidence]. A property that was never violated shows no confidence."
_NO_HEAD_RULES = "there are no head rules, so each obligation set is just a small set that covers every production"


def induce(
    trees: Trees,
    *,
    tagset: PathLike | Tagset | None = None,
    granularity: str = "default",
    keep_empty: bool = False,
    min_support: float = 0.0,
    min_confidence: float = 1.0,
    lexicalize: bool = False,
    also: Iterable[str] = (),
    core: bool = False,
    jobs: Jobs = 1,
) -> Grammar:
    """Induce a grammar. The tagset is guessed unless given; `also` may ask for "dependency" and "agreement".

    By default a property is kept if it was never violated. With `core`, it is kept if it holds beyond chance, but for
    a few slips; the grammar then also has agreement, and the rules that hold only under some condition.
    """
    thresholds = Thresholds(min_support, min_confidence)
    types = (*CORE_TYPES, *_optional_types(also))
    if core and (min_confidence != 1 or lexicalize or DEPENDENCY in types):
        raise PgsolverError(
            "--core finds its own confidence and its own conditions on heads: "
            "leave out --min-confidence, --lexicalize and --also dependency"
        )
    view, sentences = choose_view(sentences_of(trees), tagset, granularity, keep_empty)
    if core:
        from pgsolver.tasks.core_grammar import induce_core  # It needs numpy, which plain induction is spared.

        if granularity == DEFAULT:
            view = replace(view, granularity=view.tagset.check_granularity(view.tagset.core_granularity))
        grammar = induce_core(sentences, view, min_support, jobs)
    else:
        grammar = _induce_plain(sentences, view, types, thresholds, lexicalize, jobs)
    if not view.tagset.has_head_rules:
        warn(f"tagset {view.tagset.name}: {_NO_HEAD_RULES}; --tagset chooses another")
        return replace(grammar, comment=f"{grammar.comment}\n{_NO_HEAD_RULES.capitalize()}.")
    return grammar


def _induce_plain(
    sentences: Iterable[Sentence],
    view: View,
    types: tuple[PropertyType, ...],
    thresholds: Thresholds,
    lexicalize: bool,
    jobs: Jobs,
) -> Grammar:
    counts = TreebankCounts(heads=HeadCounter(view) if lexicalize else None)
    for batch in map_batches(partial(_count, view, lexicalize, AGREEMENT in types), sentences, jobs):
        counts.update(batch)
    induced = (induce_category(name, own, view.tagset, types, thresholds) for name, own in counts.by_category().items())
    categories = {category.name: category for category in induced if category.properties}
    if not categories:
        raise PgsolverError(f"no property has a support of {thresholds.min_support:g} or more")
    if AGREEMENT in types and not any(any(production.features) for production in counts.productions):
        warn(f"no agreement was induced: under the {view.tagset.name} tagset, these words have no features")
    comment = [
        counts.summary,
        f"Minimum support {thresholds.min_support:g}, minimum confidence {thresholds.min_confidence:g}.",
        _LEGEND,
    ]
    head_counts = counts.heads.finish() if counts.heads else None
    return Grammar(categories, view, counts.start(categories), lexicalize, head_counts, "\n".join(comment))


def _count(view: View, lexicalize: bool, agreement: bool, sentences: list[Sentence]) -> TreebankCounts:
    counts = TreebankCounts(len(sentences), heads=HeadCounter(view) if lexicalize else None)
    for _, normalised in normalised_trees(view, sentences):
        counts.add(normalised, view, agreement)
    return counts


def _optional_types(names: Iterable[str]) -> list[PropertyType]:
    optional = {kind.value: kind for kind in (DEPENDENCY, AGREEMENT)}
    wanted = [name.strip() for listed in ([names] if isinstance(names, str) else names) for name in listed.split(",")]
    for name in wanted:
        if name not in optional:
            raise PgsolverError(f"{name!r} is not an optional property type; {suggestion(name, optional)}")
    return [optional[name] for name in wanted]
