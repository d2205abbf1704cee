"""Adding a checker to a dependency model. Its grammar has the core properties that a writer could break."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from pgsolver.checking.text.model import CheckerModel, Conventions
from pgsolver.checking.text.readings import Readings
from pgsolver.checking.text.tables import morphology_of
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.formats.model_file import CHECKER
from pgsolver.grammar.category import Category
from pgsolver.grammar.government import government_of
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.patterns import FUNCTION, LEMMA, WORD, Condition, Pattern, labels_of
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION, LINEARITY, REQUIREMENT, Property
from pgsolver.grammar.valency import valency
from pgsolver.grammar.wording import remark_on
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
_OPENERS = frozenset({"case", "det"})  # These have a fixed place among their sisters too.
_RELIABLE = 0.98  # An induced property that real sentences keep less often would raise too many false alarms.
_LEGEND = (
    "Labels are relations; `head` is the head word of the phrase. Figures are [phrases, share that kept the property]."
)


def with_checker(
    model: Model,
    treebank: Sequence[DependencyTree],
    progress: Progress,
    given: Grammar | None,
    conventions: Conventions | None = None,
) -> Model:
    """A model that cannot read raw text, such as a count-based baseline, stays as it is.

    Under `conventions` of its own, the checker counts the treebank as it would itself read the words.
    """
    if (analyser := model.parser_as(DependencySource).analyser) is None:
        return model
    own = conventions or Conventions.default()
    grammar, counted = _checking_grammar(treebank, model.grammar.view.tagset, progress, given, own), treebank
    if conventions:
        readings = Readings(grammar, morphology_of(analyser, conventions), conventions)
        counted = [readings.verdict(tree).tree for tree in treebank]
    # An induced property has no remark here, and any other that was not given has one.
    stated = {prop.formula for prop in grammar.properties() if remark_on(prop)}
    stated |= {prop.formula for prop in (given.properties() if given else ())}
    grammar = with_figures(grammar, counted)
    kept = (prop for prop in grammar.properties() if prop.formula in stated or _is_reliable(prop))
    grammar = replace(_grammar(kept, grammar.view), comment=grammar.comment)
    fillers = {name: _fillers(treebank, name)[:most] for name, most in sorted(own.fillers.items())}
    # Without paradigms it scores both the tagger's readings and the checker's, so it learns each from half the trees.
    halves = [pair[number % 2] for number, pair in enumerate(zip(treebank, counted, strict=True))]
    sentences = SentenceModel.count(counted if own.paradigms else halves)
    checker = CheckerModel(notation_text(grammar), frozenset(stated), sentences, fillers, conventions=own)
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
    treebank: Sequence[DependencyTree],
    tagset: Tagset,
    progress: Progress,
    given: Grammar | None,
    conventions: Conventions,
) -> Grammar:
    """The `given` properties are kept."""
    view = View(tagset, "min")
    progress(_STAGE, 0, 2)
    core, rules = core_properties(map(Sentence.of, treebank), view), list(given.properties() if given else ())
    induced = [
        prop for prop in core if _is_mendable(prop, conventions) and not any(_refines(own, prop) for own in rules)
    ]
    progress(_STAGE, 1, 2)
    categories = sorted({token.upos for tree in treebank for token in tree.tokens} - {"PUNCT", "SYM", "X"}) or ["X"]
    always = {name: comment for name, comment in _ALWAYS.items() if conventions.needs_verb or name != ORPHAN}
    properties = [
        *rules,
        *(_never(name, relation, comment) for relation, comment in always.items() for name in categories),
        *(replace(prop, comment="") if remark_on(prop) else prop for prop in induced),
        *(valency(treebank) if "obj" in conventions.fillers else ()),
    ]
    words = sum(len(tree.tokens) for tree in treebank)
    comment = [
        f"Counted in {len(treebank):,} sentences and {words:,} words.",
        _LEGEND,
        *([given.comment] if given else ()),
    ]
    progress(_STAGE, 2, 2)
    return replace(_grammar(properties, view), comment="\n".join(comment))


def _is_mendable(prop: Property, conventions: Conventions) -> bool:
    """Whether a writer who breaks it would inflect, move or add a word. The others speak of the parser's labels."""
    labels = {*labels_of(prop.source), *labels_of(prop.target)}
    if prop.type is LINEARITY:
        is_fixed = HEAD in labels or not _OPENERS.isdisjoint(labels_of(prop.source))
        is_of_words = is_fixed and labels.isdisjoint(conventions.free_order)
    elif prop.type is REQUIREMENT:
        is_of_words = not conventions.fillers.keys().isdisjoint(labels_of(prop.target))
    else:
        # A subtype is the parser's choice. So is the label of an auxiliary, which the tense of a participle goes with.
        conditions = prop.target.conditions if isinstance(prop.target, Pattern) else ()
        is_of_labels = any(condition.feature in ("tense", "function") for condition in conditions)
        is_of_words = prop.type is AGREEMENT or (government_of(prop) is not None and not is_of_labels)
    return is_of_words and labels.isdisjoint(_LOOSE)


def _refines(stated: Property, induced: Property) -> bool:
    """Whether somebody has written the same rule, with the exceptions that a writer needs."""

    def ends(prop: Property) -> list[tuple[set[str], set[str]]]:
        patterns = (end if isinstance(end, Pattern) else Pattern([end]) for end in (prop.source, prop.target))
        return [(set(own.labels), {each.feature for each in own.conditions if not each.negated}) for own in patterns]

    if (stated.category, stated.type, stated.feature) != (induced.category, induced.type, induced.feature):
        return False
    orders = [ends(induced)] if stated.type in (LINEARITY, REQUIREMENT) else [ends(induced), ends(induced)[::-1]]
    is_alike = any(
        all(own <= labels for (labels, _), (own, _) in zip(ends(stated), order, strict=True)) for order in orders
    )
    # An exclusion may be about anything, so it must also be about the same words, and govern the same feature.
    governed, asked = government_of(induced), set().union(*(features for _, features in ends(stated)))
    return is_alike and (
        governed is None or (governed.forbidden.feature in asked and not asked.isdisjoint((WORD, LEMMA)))
    )


def _is_reliable(prop: Property) -> bool:
    return bool(prop.support) and (prop.confidence or 0) >= _RELIABLE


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
