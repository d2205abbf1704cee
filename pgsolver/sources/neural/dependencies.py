"""From the heads' scores to candidate arcs, and to the likelihood of each tag."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from pgsolver.sources.arrays import Floats
from pgsolver.sources.interface import ArcLimits
from pgsolver.sources.long_sentences import pieces_of
from pgsolver.sources.neural.heads import Heads
from pgsolver.sources.neural.marginals import arc_marginals
from pgsolver.sources.neural.network import ArcHead
from pgsolver.sources.neural.reader import Reader, inference
from pgsolver.trees.arcs import Arc, best_arcs

_LONGEST = 400  # words whose arcs are weighed together, in cubic time
_FLOOR, _WIDE_FLOOR = 0.002, 0.00002  # the least probability of a candidate
_WIDE_HEADS, _WIDE_RELATIONS = 3, 2  # Where unlikely arcs are wanted, each word has at least so many.
_DEMANDED = 100.0
_UNSPECIFIED = "dep"


class ArcReader(Reader[ArcHead]):
    def __init__(self, heads: Heads) -> None:
        super().__init__(heads, ArcHead)
        self._relations = [relation for (relation,) in heads.labels]
        self._of_roots = torch.tensor([relation.lower() == "root" for relation in self._relations])

    def tags(self, words: Sequence[str]) -> Floats:
        """Log probabilities, in shape (words, tags)."""
        states = self.states(words)
        with inference():
            return np.asarray(self.network.tags(states)[0].log_softmax(dim=-1), np.float64)

    def arcs(self, words: Sequence[str], limits: ArcLimits) -> tuple[list[Arc], bool]:
        """The likely arcs, and whether the sentence was parsed in pieces. The first piece's root governs the others."""
        states, pieces = self.states(words), pieces_of(words, [], _LONGEST)
        with inference():
            found = [self._piece(states, start, end, limits) for start, end in pieces]
        if len(found) == 1:
            return found[0], False
        first, *others = map(best_arcs, found)
        root = next(arc.dependent for arc in first if not arc.head)
        return [
            *first,
            *(arc if arc.head else Arc(arc.dependent, root, _UNSPECIFIED) for own in others for arc in own),
        ], True

    def _piece(self, states: Tensor, start: int, end: int, limits: ArcLimits) -> list[Arc]:
        if start:
            arcs = self._piece(torch.cat([states[:, :1], states[:, start + 1 :]], dim=1), 0, end - start, ArcLimits())
            return [Arc(word + start, head and head + start, *rest) for word, head, *rest in arcs]  # type: ignore[arg-type]
        states = states[:, : end + 2]
        scores = self.network.structure(states)[0].double().numpy()
        for pairs, change in ((limits.required, _DEMANDED), (limits.forbidden, -_DEMANDED)):
            for dependent, head in pairs:
                if max(dependent, head) <= end:
                    scores[dependent - 1, head] += change
        marginals, floor = arc_marginals(scores), _WIDE_FLOOR if limits.wide else _FLOOR
        words, heads = _likely_pairs(marginals, floor, _WIDE_HEADS if limits.wide else 1)
        shares = self._relation_shares(states, words + 1, heads)
        joint = shares * marginals[words, heads, None]
        kept = (joint >= floor) | (_among_best(shares, _WIDE_RELATIONS if limits.wide else 1) & (shares > 0))
        pairs_kept, relations = np.nonzero(kept)
        rows = zip(
            words[pairs_kept].tolist(),
            heads[pairs_kept].tolist(),
            relations.tolist(),
            joint[kept].tolist(),
            strict=True,
        )
        return [Arc(word + 1, head, self._relations[relation], score) for word, head, relation, score in rows]

    def _relation_shares(self, states: Tensor, dependents: np.ndarray, heads: np.ndarray) -> Floats:
        """Shape (arcs, relations). Where a treebank has the relation `root`, the root has it and no other word does."""
        governors = torch.from_numpy(heads)
        scores = self.network.structure.labelled(states, torch.from_numpy(dependents)[None], governors[None])[0]
        if self._of_roots.any() and not self._of_roots.all():
            scores[(governors == 0)[:, None] != self._of_roots] = -torch.inf
        return np.asarray(scores.double().softmax(dim=-1))


def _likely_pairs(marginals: Floats, floor: float, fewest: int) -> tuple[np.ndarray, np.ndarray]:
    """Words, from 0, and their heads. Each may depend on the likeliest root, so the pairs always hold a tree."""
    likely, root = (marginals >= floor) | _among_best(marginals, fewest), marginals[:, 0].argmax()
    likely[:, root + 1] = likely[root, 0] = True
    np.fill_diagonal(likely[:, 1:], False)
    words, heads = np.nonzero(likely)
    return words, heads


def _among_best(rows: Floats, count: int) -> np.ndarray:
    return np.asarray(rows >= np.sort(rows, axis=1)[:, [-min(count, rows.shape[1])]])
