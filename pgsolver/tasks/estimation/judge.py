"""A model as the judge of another parser's trees."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pgsolver.plausibility.fitted import ESTIMATE_WEIGHTS
from pgsolver.tasks.estimation.estimate import EstimateCounts, Expected
from pgsolver.tasks.estimation.opinions import ArcOpinions, BracketOpinions, Link, Opinion, Opinions
from pgsolver.tasks.parsing.model import Model, ModelLike, as_model
from pgsolver.tasks.parsing.shipped import counterpart, shipped_for_trees
from pgsolver.trees.labels.mapping import Mapping
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import key_of

_COMMONEST = 30  # So many words tell the model's language from another.
_SUREST = 0.002


def judge_for(
    sentences: Iterator[Sentence], model: ModelLike | None, neural: bool, language: str | None = None
) -> tuple[Model, Iterator[Sentence]]:
    """The `model`, or else the shipped one for the trees' kind and language; and all the sentences."""
    if model is None:
        model, sentences = shipped_for_trees(sentences, language)
    return as_model(counterpart(model, neural)), sentences


def evidence(opinion: Opinion) -> Iterator[tuple[Link, tuple[float, ...]]]:
    """Each link of the tree, with a constant, the model's log odds for it, and the mean support of the others.

    A link that the model doubts is more often right in a tree that is otherwise good.
    """
    links = [
        (link, min(max(opinion.expected.get(link, 0.0) - before, _SUREST), 1 - _SUREST))
        for link, count in opinion.found.items()
        for before in range(count)
    ]
    total = sum(support for _, support in links)
    for link, support in links:
        # Every sentence starts from two links of a usual support, so that a short one is not judged by chance.
        yield link, (1.0, math.log(support / (1 - support)), (total - support + 1.6) / (len(links) + 1) - 0.8)


class Judge:
    def __init__(self, model: Model, mapping: Mapping | None = None) -> None:
        self.model, self._mapping = model, mapping
        self.opinions: Opinions = (
            ArcOpinions(model) if model.kind.trees.marks_heads else BracketOpinions(model, mapping)
        )
        self.kind = ("neural " if model.source == "neural" else "") + self.opinions.measure
        frequencies = Counter[str]()
        for (word, _), count in model.parser.tag_counts().items():
            frequencies[key_of(word)] += count * any(map(str.isalpha, word))
        self._common = dict(frequencies.most_common(_COMMONEST))
        self._common_share = sum(self._common.values()) / max(frequencies.total(), 1)
        model.parser.prepare()

    def __reduce__(self) -> tuple[object, ...]:
        return Judge, (self.model, self._mapping)

    def __call__(self, sentences: Sequence[Sentence]) -> EstimateCounts:
        model, kind = self.model, self.model.kind.trees
        counts = EstimateCounts(Path(model.file).name.removesuffix(".pgm"), self.opinions.measure)
        counts.common_share = self._common_share
        for sentence in sentences:
            if sentence.tree:
                sentence.require(kind, f"the model {counts.model} can judge only {kind.name} trees, and this is none")
        words = list(map(self.opinions.words, sentences))
        model.parser.read_ahead(words)
        for sentence, own in zip(sentences, words, strict=True):
            counts.totals["parsed" if own else "failed"] += bool(own) or sentence.tree is None
            if own:
                self._count_words(own, counts)
                self._count_links(self.opinions(sentence), counts)
        return counts

    def _count_links(self, opinion: Opinion, counts: EstimateCounts) -> None:
        right = Counter[Link]()
        for link, features in evidence(opinion):
            log_odds = sum(weight * value for weight, value in zip(ESTIMATE_WEIGHTS[self.kind], features, strict=True))
            right[link] += 1 / (1 + math.exp(-log_odds))  # type: ignore[assignment]
        # What the model expects beyond the tree's links is the tree's misses. With arcs, each wrong one is one miss.
        missing = {link: max(expected - opinion.found[link], 0) for link, expected in opinion.expected.items()}
        doubted = sum(max(count - opinion.expected.get(link, 0), 0) for link, count in opinion.found.items())
        wrong = opinion.found.total() - right.total()
        misses = wrong if counts.measure == "LAS" else max(wrong + sum(missing.values()) - doubted, 0)
        scale = misses / max(sum(missing.values()), 1e-9)
        for link, count in opinion.found.items():
            counts.add(
                link[0], Expected(count, right[link], right[link] + (not any(missing.values())) * (count - right[link]))
            )
        for link, share in missing.items():
            counts.add(link[0], Expected(gold=scale * share))
        counts.totals.update(agreeing=(opinion.found & opinion.own).total(), own=opinion.own.total())
        for name, labels in (("tags", opinion.tags), ("links", [link[0] for link in opinion.found.elements()])):
            counts.unknown_labels.update(unknown := [label for label in labels if label not in self.opinions.labels])
            counts.totals.update({name: len(labels), f"unknown {name}": len(unknown)})

    def _count_words(self, tokens: Sequence[str], counts: EstimateCounts) -> None:
        words, knows = [word for word in tokens if any(map(str.isalpha, word))], self.model.parser.knows
        counts.totals["words"] += len(words)
        counts.totals["unknown words"] += sum(not (knows(word) or knows(word.lower())) for word in words)
        counts.totals["common words"] += sum(key_of(word) in self._common for word in words)
