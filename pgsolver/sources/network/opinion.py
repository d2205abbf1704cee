"""A grammar's candidates under the network's second opinion."""

from dataclasses import replace

import numpy as np

from pgsolver.sources.network.model import SpanNetwork
from pgsolver.trees.best_tree import best_tree
from pgsolver.trees.candidates import Candidates

# A logistic regression on the development sets of MASC and CRAFT gave these weights of the two log odds.
_BIAS, _GRAMMAR, _NETWORK = -0.06, 0.59, 0.28
_SUREST = 1e-4


def with_network(candidates: Candidates, network: SpanNetwork, words: tuple[str, ...]) -> Candidates:
    """Where a label stands twice over one span, the network speaks only of the likelier."""
    ranked = sorted(candidates.spans, key=lambda each: each.score)
    phrases = list({each.bracket: each for each in ranked if each.level and each.label in network.labels}.values())
    if not phrases:
        return candidates
    odds = network.log_odds(words, [each.start for each in phrases], [each.end for each in phrases])
    theirs = odds[np.arange(len(phrases)), [network.labels[each.label] for each in phrases]]
    own = np.clip([each.score for each in phrases], _SUREST, 1 - _SUREST)
    scores = 0.5 + 0.5 * np.tanh((_BIAS + _GRAMMAR * np.log(own / (1 - own)) + _NETWORK * theirs) / 2)
    changed = dict(zip(phrases, scores.tolist(), strict=True))
    spans = tuple([each._replace(score=changed[each]) if each in changed else each for each in candidates.spans])
    return replace(candidates, spans=spans, best=best_tree(spans))
