"""Why a typed sentence is wrong, and how to mend it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pgsolver.checking.text.pipeline import TextPipeline
from pgsolver.checking.text.rewording import TextRepair, together
from pgsolver.checking.thresholds import LONGEST
from pgsolver.checking.wording.text import edits_of
from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.files import as_grammar
from pgsolver.formats.prose.reading import passages_of
from pgsolver.grammar.characterization import Index
from pgsolver.grammar.glosses import PARTS_OF_SPEECH
from pgsolver.grammar.grammar import Grammar
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.check_text import CheckedSentence, TextChecker
from pgsolver.tasks.explanation.explain import Answer, Explainer, Explanation, with_preference
from pgsolver.tasks.explanation.repair import Repair
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.parsing.parse import parse
from pgsolver.tasks.parsing.shipped import counterpart, shipped_for
from pgsolver.tasks.property_names import with_property
from pgsolver.trees.sentence import Sentence


def why_text(
    text: str,
    grammar: GrammarLike | None = None,
    *,
    model: ModelLike | None = None,
    language: str | None = None,
    mapping: MappingLike = None,
    property: str | None = None,
    repairs: int = 3,
    neural: bool = False,
) -> list[Explanation]:
    """Explain each sentence of a text: its errors, each with a reason and corrections.

    By default the shipped dependency model of the text's language checks it. With a phrase-structure `grammar` or
    `model`, the text is parsed, and all the violations in that tree are explained. With `neural`, a shipped model's
    neural counterpart is used.
    """
    if not (passages := passages_of(text.splitlines())):
        raise PgsolverError("the text has no words")
    given = None if grammar is None else as_grammar(grammar)
    loaded = (
        model_for(text, language, given, property, neural) if model is None else as_model(counterpart(model, neural))
    )
    if loaded.kind.gives != "dependencies":
        given = given or loaded.grammar
        explainer = Explainer(
            Checker(with_property(given, property) if property else given, mapping), property, repairs
        )
        sentences = [result.sentences[0] for result in parse(text, loaded, split=True)]
        return [with_preference(found, loaded) for found in explainer.trees(sentences)]
    checker = TextChecker(loaded, given)
    asking = Explainer(Checker(checker.grammar, folding=True), property, 0) if property else None
    checked = checker.check(passages)
    return [_explained(checker.pipeline, own, number, asking, repairs) for number, own in enumerate(checked, 1)]


def model_for(text: str, language: str | None, grammar: Grammar | None, asked: str | None, neural: bool) -> Model:
    """A question about a phrase category, such as "NP: DT < NN", needs phrases."""
    shipped = shipped_for(text, language)
    needs_phrases = grammar is not None and not grammar.view.kind.marks_heads
    if needs_phrases and shipped.phrases is None:
        advice = "give one with -m, or tagged words with --tagged"
        raise PgsolverError(f"no phrase-structure model is shipped for {shipped.language}: {advice}")
    is_phrasal = needs_phrases or (grammar is None and asked and _is_about_phrases(asked))
    return as_model(counterpart(shipped.phrases if is_phrasal and shipped.phrases else shipped.dependencies, neural))


def _is_about_phrases(asked: str) -> bool:
    """Relations are written in lower case, and the categories of a dependency grammar are parts of speech."""
    first = asked.removeprefix("uniqueness").removeprefix("obligation").split()[:1]
    name = first[0].partition("[")[0].strip(":{,") if first else ""
    return name.isupper() and name not in PARTS_OF_SPEECH


def _explained(
    pipeline: TextPipeline, checked: CheckedSentence, number: int, asking: Explainer | None, most: int
) -> Explanation:
    if checked.verdict is None:
        raise PgsolverError(f"sentence {number} has more than {LONGEST} words, which is the limit for checking")
    analysis = replace(checked.analysis, sentence=replace(checked.analysis.sentence, number=number))
    answers = tuple(
        Answer(error.phrase, error.prop, "violated", finding.message, finding.confidence, tuple(texts[:most]))
        for finding, choice in checked.errors
        for texts in [[repair.text for repair in choice.candidates]]
        if (error := choice.violation)
    )
    reported = {(answer.property, answer.phrase and answer.phrase.span): answer for answer in answers}
    if asking:
        asked = asking.explain(analysis).answers
        answers = tuple(
            reported.get((answer.property, answer.phrase and answer.phrase.span), answer) for answer in asked
        )
    mendable = [choice.candidates for _, choice in checked.errors if choice.candidates]
    repairs = tuple(_repairs(pipeline, mendable))[:most] if checked.errors and most else None
    # The index counts only the violations that are reported; but where the words are scrambled, all of them.
    is_scrambled = any(repairs[0].change.kind == "reorder" for repairs in mendable)
    violated = {*reported, *((prop, phrase.span) for phrase, prop in analysis.violations() if is_scrambled)}
    upheld = sum(prop.weight for verdicts in analysis.characterizations for prop in verdicts.upheld)
    weight = sum(prop.weight for prop, _ in violated)
    index = Index(violated=len(violated), evaluated_weight=upheld + weight, violated_weight=weight).weighted
    return Explanation(
        analysis, answers, repairs, text=checked.typed.text, grammaticality=1.0 if index is None else index
    )


def _repairs(pipeline: TextPipeline, mendable: Sequence[Sequence[TextRepair]]) -> Iterator[Repair]:
    """The alternatives for a single error, or else the best repairs of all the errors together."""
    if len(mendable) > 1:
        best = [repairs[0] for repairs in mendable]
        options = {pipeline.respeller.spell(best[0].verdict, together(best)): best}
    else:
        options = {repair.text: [repair] for repairs in mendable for repair in repairs}
    for (text, repairs), sentence in zip(options.items(), pipeline.parsed(list(options)), strict=True):
        edits = tuple(edit for repair in repairs for edit in edits_of(repair))
        assert sentence.tree is not None
        yield Repair(edits, sentence.tree, len(edits), False, text)


def with_phrase_structure(
    explanations: list[Explanation], language: str | None, neural: bool = False
) -> list[Explanation]:
    """Where the language has a phrase-structure model, each gets that model's tree and what its weights preferred."""
    texts = [found.text for found in explanations if found.text is not None]
    shipped = shipped_for(" ".join(texts), language) if texts else None
    if shipped is None or shipped.phrases is None:
        return explanations
    model = as_model(counterpart(shipped.phrases, neural))
    parsed: list[Sentence] = [result.sentences[0] for result in parse("\n".join(texts), model)]
    return [
        with_preference(replace(found, phrases=sentence.tree), model)
        for found, sentence in zip(explanations, parsed, strict=True)
    ]
