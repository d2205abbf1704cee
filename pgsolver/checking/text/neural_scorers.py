"""The evidence of a pretrained encoder: its parser's probabilities, and its masked language model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pgsolver.checking.pipeline import by_sentence
from pgsolver.checking.text.analysers import NeuralParser
from pgsolver.checking.text.other_parses import escape
from pgsolver.checking.text.readings import Readings
from pgsolver.checking.text.respelling import Respeller
from pgsolver.checking.text.rewording import TextRepair
from pgsolver.checking.text.scorers import MASKED_GAIN, squashed
from pgsolver.sources.interface import ArcLimits
from pgsolver.trees.arcs import Arc
from pgsolver.trees.dependencies import DependencyTree, universal

_FLOOR = 1e-3


@dataclass(frozen=True)
class ArcScorer:
    """How likely the arcs and tags under a violation are, and how likely a parse is that does without it."""

    parser: NeuralParser
    readings: Readings

    def score(self, candidates: Sequence[TextRepair]) -> None:
        for verdict, repairs in by_sentence(candidates).items():
            arcs, escapes = self.parser.arcs(verdict.tree, ArcLimits()).arcs, dict[object, float]()
            for repair in repairs:
                violation, words, tree = repair.violation, repair.concerned, repair.repaired.tree
                if repair.is_in_parse and violation.identity() not in escapes:
                    own = next(own for own in verdict.violations if own.identity() == violation.identity())
                    escapes[violation.identity()] = escape(self.readings, verdict, own, arcs)
                repair.escape = escapes.get(violation.identity(), -math.inf)
                after = [at for at, word in enumerate(repair.change.words) if word.source in (None, *words)]
                repair.scores |= {
                    "retagged": repair.is_retagged,
                    "typed tags": self._tags(repair.undone.tree, words),
                    "repaired tags": self._tags(tree, after),
                    "typed links": _links(repair.undone.tree, words, arcs),
                    "repaired links": _links(tree, after, self.parser.arcs(tree, ArcLimits()).arcs),
                    "other parse": escapes.get(violation.identity(), 0.0) / 2,
                }

    def _tags(self, tree: DependencyTree, places: Sequence[int]) -> float:
        shares = self.parser.tag_probabilities(tree)
        return math.log(min((shares[place] for place in places), default=1) + _FLOOR) / 2


def _links(tree: DependencyTree, places: Sequence[int], arcs: Sequence[Arc]) -> float:
    """The log probability of the least likely arc among those that join these words to their phrase."""
    tokens = tree.tokens
    inner = [place for place in places if (tokens[place].head or 0) - 1 in places] or places
    shares = dict.fromkeys(((place + 1, tokens[place].head, universal(tokens[place].relation)) for place in inner), 0.0)
    for arc in arcs:
        if (key := (arc.dependent, arc.head, universal(arc.relation))) in shares:
            shares[key] += arc.score
    return math.log(min(shares.values(), default=1) + _FLOOR) / 2


@dataclass(frozen=True)
class MaskedScorer:
    """How much likelier the masked language model finds the repaired words than the typed ones.

    It is not asked about a violation that a `plausible` parse is rid of.
    """

    parser: NeuralParser
    respeller: Respeller
    plausible: float

    def score(self, candidates: Sequence[TextRepair]) -> None:
        candidates = [own for own in candidates if own.escape <= self.plausible or own.violation.prop.support is None]
        pairs = [
            (own.verdict.typed.text.strip(), self.respeller.spell(own.verdict, own.change.words)) for own in candidates
        ]
        for repair, gain in zip(candidates, self.parser.gains(pairs), strict=True):
            # It is a poorer judge of some features than of others, such as case where writers often leave that out.
            subjects = (repair.change.kind, *repair.violation.features)
            repair.scores |= {MASKED_GAIN: 2 * squashed(gain)} | {
                f"{MASKED_GAIN}, {own}": squashed(gain) for own in subjects
            }
