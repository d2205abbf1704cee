"""The proposers and the scorers of each pipeline. A new one is listed here, and its scores get weights by their names.

Each function imports its own parts, since some load numba and a command needs only one pipeline.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgsolver.checking.calibration import Calibration
from pgsolver.checking.phrases.counted import HeadScorer, ProductionScorer
from pgsolver.checking.phrases.pipeline import Doubt, EveryPhrase, PhrasePipeline
from pgsolver.checking.phrases.scorers import FindingScorer, ViolationScorer
from pgsolver.checking.pipeline import Scorer
from pgsolver.checking.thresholds import LEAST_GAIN, LEAST_GAIN_IF_NEURAL, TELLING, TELLING_BESIDE_MODEL
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility import fitted
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.trees.view import View

if TYPE_CHECKING:
    from pgsolver.checking.annotation.model import AnnotationModel
    from pgsolver.checking.annotation.pipeline import AnnotationPipeline
    from pgsolver.checking.text.analysers import Morphology, Parser
    from pgsolver.checking.text.model import CheckerModel
    from pgsolver.checking.text.pipeline import TextPipeline
    from pgsolver.checking.text.rewording import TextRepair


def for_text(model: CheckerModel, grammar: Grammar, parser: Parser, morphology: Morphology) -> TextPipeline:
    """The pipeline that checks typed sentences. A neural parser brings other scorers, and their own calibration."""
    from pgsolver.checking.text import analysers, neural_scorers, pipeline, proposers, readings, respelling, scorers
    from pgsolver.checking.text.clause_subjects import ClauseSubjects
    from pgsolver.checking.text.other_tags import OtherTags

    words, splicer = readings.Readings(grammar, morphology, model.conventions), proposers.Splicer(model, morphology)
    respeller = respelling.Respeller(model, morphology)
    of_parser: list[Scorer[TextRepair]] = [
        scorers.ParserScorer(parser, morphology, words, model.sentences, model.conventions)
    ]
    least_gain = LEAST_GAIN
    if isinstance(parser, analysers.NeuralParser) and parser.has_masked_model:
        model, least_gain = model.with_encoder(), LEAST_GAIN_IF_NEURAL
        of_parser = [
            neural_scorers.ArcScorer(parser, words),
            neural_scorers.MaskedScorer(parser, respeller, model.plausible),
        ]
    return pipeline.TextPipeline(
        [
            proposers.Inflect(splicer, words),
            proposers.Reorder(splicer),
            proposers.Insert(splicer),
            proposers.Delete(splicer),
            proposers.Likelier(splicer, least_gain),
        ],
        [
            scorers.PropertyScorer(model),
            scorers.NgramScorer(model.sentences),
            *of_parser,
            scorers.WordScorer(morphology, model.conventions.question_marks),
        ],
        model.confidence, model, parser, morphology, words, respeller,
        OtherTags(model, parser, morphology, words), ClauseSubjects(model, parser, morphology, words),
    )  # fmt: skip


def for_annotation(model: AnnotationModel, rules: Grammar | None = None) -> AnnotationPipeline:
    """The pipeline that checks a treebank against itself, or else against a keeper's own `rules`."""
    from pgsolver.checking.annotation import candidates, pipeline

    common = (
        (candidates.Relabel(), candidates.Reattach()),
        (candidates.AnnotationScorer(model),),
        Calibration(fitted.REANNOTATION_WEIGHTS),
        model,
        SentenceCharacterizer(model.grammar, folding=True),
    )
    if rules is None:
        return pipeline.AnnotationPipeline(*common)
    return pipeline.RulesPipeline(*common, SentenceCharacterizer(rules, folding=True))


def for_phrases(
    view: View, top: int, counted: HeadScorer | ProductionScorer | None, sharper: Scorer[Doubt] | None = None
) -> PhrasePipeline:
    """The pipeline that ranks suspects. Beside a `sharper` scorer, such as a parser's, the others count less."""
    weights = fitted.HEAD_WEIGHTS if isinstance(counted, HeadScorer) else fitted.PLAIN_WEIGHTS
    if sharper:
        own = fitted.ANNOTATION_WEIGHTS if isinstance(sharper, FindingScorer) else fitted.MODEL_WEIGHTS
        weights = {name: fitted.GRAMMAR_SHARE * weight for name, weight in weights.items()} | own
    scorers = [scorer for scorer in (counted, ViolationScorer(), sharper) if scorer]
    return PhrasePipeline(
        [EveryPhrase()], scorers, Calibration(weights), view, top, TELLING_BESIDE_MODEL if sharper else TELLING
    )
