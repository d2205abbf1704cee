"""Training a transition parser on a dependency treebank."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pgsolver.errors import PgsolverError, warn
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.sources.morphology.entries import read_word_list
from pgsolver.sources.settings import check_ranges
from pgsolver.sources.transition.classifier import Classifier
from pgsolver.sources.transition.conversion import is_expressible, to_transitions
from pgsolver.sources.transition.examples import prepare, seen
from pgsolver.sources.transition.oracles import Oracle
from pgsolver.sources.transition.parser import TransitionParser
from pgsolver.sources.transition.perceptron import Example, train_classifier
from pgsolver.sources.transition.system import WIDEST_BEAM
from pgsolver.trees.dependencies import DependencyTree, non_projective

# With fewer words the tagger is so weak that a guide trained on its tags loses points on correct ones.
_SMALL = 100_000


@dataclass(frozen=True)
class Settings:
    beam: int = field(default=2, metadata={"help": "Derivations kept at each step; four times as many in training."})
    epochs: int = field(default=10, metadata={"help": "Passes over the treebank."})
    seed: int = field(default=0, metadata={"help": "Decides the order of the sentences."})
    lexicon: str = field(default="", metadata={"help": "A word list that widens the lexicon.", "file": True})
    oracle: int = field(default=0, metadata={"help": "1 to 8: a count-based baseline in place of the classifier."})

    def __post_init__(self) -> None:
        check_ranges(self, beam=(1, WIDEST_BEAM), epochs=(1, 1000), seed=(0, 2**32 - 1), oracle=(0, 8))


def train(
    treebank: Sequence[DependencyTree],
    settings: Settings,
    progress: Progress = no_progress,
    *,
    files: Mapping[str, str] | None = None,
) -> TransitionParser:
    """Sentences that are not parsed are left out. ``files["lexicon"]`` is the text of `settings.lexicon`."""
    parsed = [tree for tree in treebank if tree.is_parsed]
    if not parsed:
        raise PgsolverError("there is no dependency tree to train on")
    roots = Counter(token.relation for tree in parsed for token in tree.tokens if token.head == 0)
    _report(treebank)
    parsed = [_with_one_root(tree) for tree in parsed]
    root_relation = roots.most_common(1)[0][0]
    if settings.oracle:
        return TransitionParser(Oracle.train(settings.oracle, parsed, list(map(to_transitions, parsed))), root_relation)
    listed = read_word_list((files or {}).get("lexicon", ""), settings.lexicon)
    analyser, examples = prepare(parsed, listed, settings.seed, progress)
    classifier = train_classifier(
        examples, width=settings.beam, epochs=settings.epochs, seed=settings.seed, progress=progress
    )
    is_small = sum(len(tree.tokens) for tree in parsed) < _SMALL
    return TransitionParser(
        classifier, root_relation, analyser, on_gold_tags(parsed, settings, progress) if is_small else None
    )


def on_gold_tags(
    treebank: Sequence[DependencyTree], settings: Settings, progress: Progress = no_progress
) -> Classifier:
    examples = [[Example(seen(tree, tree.tokens), to_transitions(tree), 1.0)] for tree in treebank]
    return train_classifier(
        examples, width=settings.beam, epochs=settings.epochs, seed=settings.seed, progress=progress
    )


def _report(trees: Sequence[DependencyTree]) -> None:
    """Tell the user which trees are not learned as they stand."""
    unparsed, forests, unpaired = [], [], []
    for number, tree in enumerate(trees, 1):
        if not tree.is_parsed:
            unparsed.append(number)
        elif tree.heads.count(0) > 1:
            forests.append(number)
        elif non_projective(tree.heads) and not is_expressible(tree):
            unpaired.append(number)
    for numbers, fault in (
        (unparsed, "are not parsed, and are left out"),
        (forests, "have several roots, and are learned with the first governing the others"),
        (unpaired, "have crossing arcs that first-available pairing cannot express, and are learned with them nested"),
    ):
        if numbers:
            listed = ", ".join(map(str, numbers[:10])) + (", ..." if len(numbers) > 10 else "")
            warn(f"{len(numbers)} of {len(trees)} sentences {fault}: {listed}")


def _with_one_root(tree: DependencyTree) -> DependencyTree:
    root = tree.heads.index(0) + 1
    heads = [head or (0 if word == root else root) for word, head in enumerate(tree.heads, 1)]
    return tree.with_arcs(heads, [token.relation for token in tree.tokens])
