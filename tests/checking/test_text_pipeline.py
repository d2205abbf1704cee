"""What the pipeline for typed sentences takes from its model, and what may be plugged into it."""

import functools
import math
from dataclasses import replace

import pytest

import pgsolver
from pgsolver.checking.calibration import Calibration
from pgsolver.formats.prose.passage import Passage
from pgsolver.tasks.check_text import TextChecker

SENTENCES = ["The dogs barks loudly.", "He can goes home.", "She go to school.", "We saw those fence.", "We left."]
load = functools.cache(pgsolver.load_model)


def found(checker):
    checked = checker.check(map(Passage, SENTENCES))
    return [(finding.word, finding.property.key, finding.confidence) for own in checked for finding, _ in own.errors]


@pytest.mark.parametrize("comment", ["", "we say so"])
def test_comments_change_no_finding(comment):
    checker = TextChecker(load("english-ud"))
    categories = {
        name: replace(category, properties=tuple(replace(prop, comment=comment) for prop in category.properties))
        for name, category in checker.grammar.categories.items()
    }
    assert len(found(checker)) == 4
    assert found(TextChecker(load("english-ud"), replace(checker.grammar, categories=categories))) == found(checker)


@pytest.mark.parametrize("model", ["english-ud", "french-ud"])
def test_rules_that_ask_about_a_phrases_words_are_counted(model):
    relative = [prop for prop in pgsolver.load_grammar(model).properties() if "acl:relcl" in prop.formula]
    assert relative
    assert min(prop.support for prop in relative) > 100


def test_a_new_scorer_counts_once_it_has_a_weight():
    class Veto:
        def score(self, candidates):
            for candidate in candidates:
                candidate.scores["veto"] = 1.0

    checker = TextChecker(load("english-ud"))
    before, pipeline = found(checker), checker.pipeline
    pipeline.scorers = [*pipeline.scorers, Veto()]
    assert found(checker) == before
    pipeline.calibration = pipeline.calibration._replace(weights={**pipeline.calibration.weights, "veto": -50})
    assert found(checker) == []


def test_any_parser_serves_and_is_given_batches():
    class Counting:
        def __init__(self, parser):
            self.parser, self.sizes = parser, []

        def parse_all(self, sentences, count):
            self.sizes.append(len(sentences))
            return self.parser.parse_all(sentences, count)

    checker = TextChecker(load("english-ud"))
    before = found(checker)
    checker.pipeline.parser = counting = Counting(checker.pipeline.parser)
    assert found(checker) == before
    assert counting.sizes[0] == len(SENTENCES)


def test_weights_go_by_name():
    unit = {"weight": 2, "weights": {"bias": 0, "gain": 1}}
    calibration = Calibration.from_record({"weights": {"loss": -1, "bias": 0.5, "gain": 3}, "hidden": [unit]})
    assert calibration.log_odds({"gain": 1, "other": 9, "loss": 2}) == pytest.approx(1.5 + 2 * math.tanh(1))


def test_a_later_calibration_is_refused():
    model = pgsolver.load_model("arabic-ud")
    part = model.parts["checker"]
    later = part._replace(values={**part.values, "calibration": {**part.values["calibration"], "version": 99}})
    with pytest.raises(pgsolver.PgsolverError, match="upgrade pgsolver"):
        TextChecker(replace(model, parts={**model.parts, "checker": later}))
