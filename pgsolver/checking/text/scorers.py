"""The evidence for and against each repair of a typed sentence. Scores are squashed to a like size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pgsolver.checking import thresholds
from pgsolver.checking.pipeline import by_sentence
from pgsolver.checking.text.analysers import Morphology, Parser
from pgsolver.checking.text.model import CheckerModel, Conventions
from pgsolver.checking.text.readings import Readings
from pgsolver.checking.text.rewording import TextRepair, TypedVerdict
from pgsolver.checking.violations import Violation
from pgsolver.grammar.patterns import labels_of
from pgsolver.grammar.properties import AGREEMENT, Property
from pgsolver.plausibility.sentences.model import SentenceModel
from pgsolver.sources.interface import ScoredTree
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values

MASKED_GAIN = "masked gain"


def squashed(gain: float) -> float:
    """A gain in log probability as a score."""
    return math.asinh(gain / 4)


@dataclass(frozen=True)
class PropertyScorer:
    """The record of the violated property, and the violations that go and come."""

    model: CheckerModel

    def score(self, candidates: Sequence[TextRepair]) -> None:
        for repair in candidates:
            prop, words = repair.violation.prop, repair.violation.words
            held = 1.0 if prop.support is None else (prop.support * (prop.confidence or 0) + 1) / (prop.support + 1.1)
            repair.scores |= {
                prop.type.value: 1,
                _kind_of(repair.violation): 1,
                **{f"about {feature}": 1 for feature in repair.violation.features},
                "weight": prop.weight / 4,
                "exceptions": math.log(1 - held + 1e-3) / 4,
                "stated": self.model.is_stated(prop),
                "in parse": repair.is_in_parse,
                "mended": math.log1p(repair.mended),
                "spoilt": math.log1p(repair.spoilt),
                "violations before": math.log1p(len(repair.verdict.violated)),
                "violations after": math.log1p(len(repair.repaired.violations)),
                "distance": math.log1p(max(words) - min(words)),
            }


@dataclass(frozen=True)
class NgramScorer:
    """How much likelier the repaired sentence is: as a row of words, with its own tree, and under the same tree."""

    sentences: SentenceModel

    def score(self, candidates: Sequence[TextRepair]) -> None:
        model = self.sentences
        for verdict, repairs in by_sentence(candidates).items():
            as_words, as_tree = model.of_words(verdict.tree.tokens), model.of_tree(verdict.tree)
            lost = model.of_both(verdict.first) - model.of_both(verdict.tree) if verdict.is_reread else 0.0
            for repair in repairs:
                tree = repair.repaired.tree
                own = model.of_tree(tree)
                word_gain, tree_gain = model.of_words(tree.tokens) - as_words, own - as_tree
                repair.scores |= {
                    "gain before tagging": squashed(repair.change.gain),
                    "word gain": squashed(word_gain),
                    "tree gain": squashed(tree_gain),
                    "gain in the same tree": squashed(own - model.of_tree(repair.undone.tree)),
                    "lost by rereading": squashed(lost),
                    "fluency": own / len(tree.tokens) / 2 + 4,
                    # A gain means more for some kinds of change: a shorter sentence is always the likelier.
                    f"gain of {repair.change.kind}": (word_gain + tree_gain) / 20,
                }


@dataclass(frozen=True)
class ParserScorer:
    """How sure the tagger and the parser are of the words concerned, in the typed and in the repaired sentence."""

    parser: Parser
    morphology: Morphology
    readings: Readings
    sentences: SentenceModel
    conventions: Conventions

    @property
    def retags(self) -> bool:
        """Whether the parser tags the words afresh, since their readings are not of the kind that it was trained on."""
        return bool(self.conventions.paradigms)

    def score(self, candidates: Sequence[TextRepair]) -> None:
        trees = list({own.tree: None for repair in candidates for own in (repair.verdict, repair.repaired)})
        rows = (
            [DependencyTree(tuple(Token(own.form) for own in tree.tokens)) for tree in trees] if self.retags else trees
        )
        rivals = dict(zip(trees, self.parser.parse_all(rows, thresholds.RIVAL_PARSES), strict=True))
        for verdict, repairs in by_sentence(candidates).items():
            typed, (escape, rid) = verdict.tree, self._escape(verdict, rivals[verdict.tree])
            for repair in repairs:
                words, tree = repair.concerned, repair.repaired.tree
                after = [at for at, word in enumerate(repair.change.words) if word.source in (None, *words)]
                pairs = [(typed.tokens[word], repair.undone.tree.tokens[word]) for word in words]
                repair.escape = rid.get(repair.violation.identity(), -math.inf)
                repair.scores |= {
                    "same arcs": sum(_arc(one) == _arc(other) for one, other in pairs) / len(pairs),
                    "retagged": repair.is_retagged,
                    "typed tags": self._sureness(repair.undone.tree, words),
                    "repaired tags": self._sureness(tree, after),
                    "typed arcs": _stability(typed, rivals[typed], repair.violation.words),
                    "repaired arcs": _stability(tree, rivals[tree], after),
                    "verbless": verdict.is_verbless,
                    "escape": squashed(escape),
                }

    def _escape(self, verdict: TypedVerdict, rivals: Sequence[ScoredTree]) -> tuple[float, dict[object, float]]:
        """How much likelier the best other parse is that violates less. If it is close, the parser may be at fault.

        Also the violations that it is rid of, with the parser's own log odds for it.
        """
        if not verdict.violations:
            return 0.0, {}
        concerned, tokens = {word for violation in verdict.violations for word in violation.words}, verdict.tree.tokens
        others = {
            tree: share
            for tree, share in rivals
            if any(_analysis(tree.tokens[word]) != _analysis(tokens[word]) for word in concerned)
        }
        own = self.sentences.of_both(verdict.tree)
        gains = {tree: self.sentences.of_both(tree) - own for tree in others}
        for tree in sorted(others, key=lambda tree: -gains[tree])[:2]:
            if len(left := (other := self.readings.verdict(tree)).violations) < len(verdict.violations):
                rid = verdict.violated - {violation.identity() for violation in left}
                odds = math.log(max(others[tree] / rivals[0].probability, 1e-9))
                gain = self.sentences.of_both(other.tree) - own if self.retags else gains[tree]
                is_rival = tree != rivals[0].tree and (verdict.is_verbless or not self.conventions.is_verbless(tree))
                return max(gain, thresholds.NO_ESCAPE), dict.fromkeys(rid if is_rival else (), odds)
        return thresholds.NO_ESCAPE, {}

    def _sureness(self, tree: DependencyTree, places: Sequence[int]) -> float:
        """The log probability of the least likely part of speech that the tree gives these words."""
        forms = [token.form for token in tree.tokens]
        least = min((self.morphology.tag_probability(forms, at, tree.tokens[at].upos) for at in places), default=1)
        return math.log(least + 1e-3) / 2


@dataclass(frozen=True)
class WordScorer:
    """The kind of change, the words that it touches, and the look of the sentence."""

    morphology: Morphology
    question_marks: str

    def score(self, candidates: Sequence[TextRepair]) -> None:
        for repair in candidates:
            tokens, words, change = repair.verdict.tree.tokens, repair.concerned, repair.change
            respelt = {at: change.words[at].token for at in repair.changed} if change.kind == "inflect" else {}
            names = [at for at in words if repair.undone.tree.tokens[at].upos == "PROPN" or _is_capitalised(tokens, at)]
            commoner = sum(self._commonness(new) - self._commonness(tokens[at]) for at, new in respelt.items())
            repair.scores |= {
                change.kind: 1,
                "undoubles": repair.undoubles,
                "changed": math.log1p(len(respelt) or 1),
                "length": math.log1p(len(tokens) / 10),
                "unknown words": math.log1p(sum(not self.morphology.known(tokens[at].form) for at in words)),
                "names": math.log1p(len(names)),
                "commoner forms": squashed(commoner),
                "retensed": any(
                    self._is_retensed(tokens[at], new, repair.violation.prop) for at, new in respelt.items()
                ),
                "changes a noun": any(new.upos in ("NOUN", "PROPN") for new in respelt.values()),
                "question": tokens[-1].form in self.question_marks,
                "finished": tokens[-1].upos == "PUNCT",  # Headings and notes are not.
                "opens": change.words[0].source is None,  # Informal writers leave out the first word.
            }

    def _commonness(self, token: Token) -> float:
        return math.log(self.morphology.frequency(token.form) + 0.5)

    def _is_retensed(self, typed: Token, new: Token, prop: Property) -> bool:
        """Whether a verb has changed its tense, or dodged agreement: that changes what the writer says."""
        old, is_finite = self._tenses(typed.form, new.upos), "Person" in feature_values(new.features)
        is_kept = not old.isdisjoint(self._tenses(new.form, new.upos)) and is_finite
        return (is_finite or prop.type is AGREEMENT) and bool(old) and not is_kept

    def _tenses(self, form: str, upos: str) -> set[tuple[str | None, str | None]]:
        """Those of its finite readings."""
        readings = (feature_values(reading.features) for reading in self.morphology.readings(form, upos))
        return {(values.get("Tense"), values.get("Aspect")) for values in readings if "Person" in values}


def _kind_of(violation: Violation) -> str:
    """Such as "exclusion head obj case". A parser is surer of some relations than of others."""
    labels = (label for end in (violation.prop.source, violation.prop.target) for label in labels_of(end)[:1])
    return " ".join(filter(None, [violation.prop.type.value, *labels, *sorted(violation.features)]))


def _arc(token: Token) -> tuple[int | None, str]:
    return token.head, token.relation


def _analysis(token: Token) -> tuple[object, ...]:
    return token.upos, *_arc(token)


def _is_capitalised(tokens: Sequence[Token], place: int) -> bool:
    return place > 0 and tokens[place].form[:1].isupper() and len(tokens[place].form) > 1


def _stability(tree: DependencyTree, rivals: Sequence[ScoredTree], places: Sequence[int]) -> float:
    """The share of the parser's best trees, by their probability, that attach these words alike."""
    alike = (share for other, share in rivals if all(_arc(other.tokens[at]) == _arc(tree.tokens[at]) for at in places))
    return sum(alike) / sum(share for _, share in rivals)
