"""Adding a checker to a dependency model. Its grammar has the core properties that a writer could break."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from pgsolver.checking.text.model import CheckerModel, Conventions
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.formats.model_file import CHECKER
from pgsolver.grammar.category import Category
from pgsolver.grammar.government import government_of
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import FUNCTION, Condition, Pattern, labels_of
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION, LINEARITY, REQUIREMENT, Property
from pgsolver.grammar.valency import valency
from pgsolver.plausibility.sentences.model import SentenceModel
from pgsolver.sources.interface import DependencySource, Progress
from pgsolver.tasks.characterize import Checker
from pgsolver.tasks.core_grammar import core_properties
from pgsolver.tasks.parsing.model import Model
from pgsolver.trees.dependencies import HEAD, DependencyTree, Token, universal
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.rewording import ORPHAN, REPEATED
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of
from pgsolver.trees.view import View

_STAGE = "Inducing the checking grammar"
_ALWAYS = {REPEATED: "a word is not said twice over", ORPHAN: "a clause needs a verb"}
# These relations join words that grammar does not bind, or that a parser often joins wrongly.
_LOOSE = frozenset(
    {
        "appos",
        "conj",
        "dep",
        "discourse",
        "dislocated",
        "fixed",
        "flat",
        "goeswith",
        "list",
        "parataxis",
        "punct",
        "vocative",
    }
)
_LEGEND = (
    "Labels are relations; `head` is the head word of the phrase. Figures are [phrases, share that kept the property]."
)


def with_checker(model: Model, treebank: Sequence[DependencyTree], progress: Progress, given: Grammar | None) -> Model:
    """A model that cannot read raw text, such as a count-based baseline, stays as it is."""
    if model.parser_as(DependencySource).analyser is None:
        return model
    grammar = _checking_grammar(treebank, model.grammar.view.tagset, progress, given)
    # An induced property has no comment here, and any other that was not given has one.
    stated = {prop.formula for prop in grammar.properties() if prop.comment}
    stated |= {prop.formula for prop in (given.properties() if given else ())}
    fillers = {name: _fillers(treebank, name)[:most] for name, most in sorted(Conventions.default().fillers.items())}
    checker = CheckerModel(notation_text(grammar), frozenset(stated), SentenceModel.count(treebank), fillers)
    return replace(model, parts={**model.parts, CHECKER: checker.parameters()})


def _fillers(treebank: Sequence[DependencyTree], relation: str) -> list[Token]:
    """The words that bear a relation on their own, the commonest first."""
    counts = Counter(
        Token(*token[:5])
        for tree in treebank
        for number, token in enumerate(tree.tokens, 1)
        if universal(token.relation) == relation
        and (token.upos == "VERB" if relation == "root" else number not in tree.heads)
        # A word that opens its sentence has a capital that is not its own.
        if token.form.isalpha() and (number > 1 or not token.form.istitle())
    )
    by_form: dict[str, Token] = {}
    for token, _ in counts.most_common():
        by_form.setdefault(key_of(token.form), token)
    return list(by_form.values())


def _checking_grammar(
    treebank: Sequence[DependencyTree], tagset: Tagset, progress: Progress, given: Grammar | None
) -> Grammar:
    """The `given` properties are kept. All get their figures from the treebank."""
    view = View(tagset, "min")
    progress(_STAGE, 0, 2)
    induced = filter(_is_mendable, core_properties(map(Sentence.of, treebank), view))
    progress(_STAGE, 1, 2)
    categories = sorted({token.upos for tree in treebank for token in tree.tokens} - {"PUNCT", "SYM", "X"}) or ["X"]
    properties = [
        *(given.properties() if given else ()),
        *(_never(name, relation, comment) for relation, comment in _ALWAYS.items() for name in categories),
        *(replace(prop, comment="") for prop in induced),
        *valency(treebank),
    ]
    counted = with_figures(_grammar(properties, view), treebank)
    words = sum(len(tree.tokens) for tree in treebank)
    comment = [
        f"Counted in {len(treebank):,} sentences and {words:,} words.",
        _LEGEND,
        *([given.comment] if given else ()),
    ]
    progress(_STAGE, 2, 2)
    return replace(counted, comment="\n".join(comment))


def _is_mendable(prop: Property) -> bool:
    """Whether a writer who breaks it would inflect, move or add a word. The others speak of the parser's labels."""
    labels = {*labels_of(prop.source), *labels_of(prop.target)}
    is_of_words = prop.type in (AGREEMENT, LINEARITY, REQUIREMENT) or government_of(prop) is not None
    return is_of_words and labels.isdisjoint(_LOOSE)


def _never(category: str, relation: str, comment: str) -> Property:
    """A parser that met damaged text uses the relation for that damage, whether or not the treebank has it."""
    return Property(category, EXCLUSION, HEAD, Pattern((), [Condition(FUNCTION, (relation,))]), comment=comment)


def _grammar(properties: Iterable[Property], view: View) -> Grammar:
    by_category: dict[str, dict[object, Property]] = {}
    for prop in properties:
        by_category.setdefault(prop.category, {}).setdefault(prop.key, prop)
    return Grammar({name: Category(name, tuple(own.values())) for name, own in sorted(by_category.items())}, view)


def with_figures(grammar: Grammar, treebank: Iterable[DependencyTree]) -> Grammar:
    """Each property with its record in a treebank, pooled over the categories that share it."""
    analyses = Checker(grammar, folding=True).analyse(list(map(Sentence.of, treebank)))
    pertinent, violated = Counter[object](), Counter[object]()
    for verdicts, count in Counter(chain.from_iterable(analysis.characterizations for analysis in analyses)).items():
        for prop in chain(verdicts.satisfied, verdicts.violated):
            pertinent[prop.key[1:]] += count
        for prop in verdicts.violated:
            violated[prop.key[1:]] += count

    def counted(prop: Property) -> Property:
        support = pertinent[prop.key[1:]]
        return replace(prop, support=support, confidence=round(1 - violated[prop.key[1:]] / max(support, 1), 5))

    categories = {
        name: replace(category, properties=tuple(map(counted, category.properties)))
        for name, category in grammar.categories.items()
    }
    return replace(grammar, categories=categories)
