"""The evidence for and against one repair of a typed sentence, as numbers."""

import math
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import Protocol

from pgsolver.grammar.properties import AGREEMENT, Property
from pgsolver.plausibility.sentences.confidence import Evidence
from pgsolver.plausibility.sentences.model import SentenceModel
from pgsolver.sources.morphology.entries import feature_values
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.sources.transition.parser import TransitionParser
from pgsolver.tasks.prose.nearby import Rewording
from pgsolver.tasks.prose.verdicts import Verdict, Verdicts, Violation
from pgsolver.trees.dependencies import DependencyTree, Token

_NO_ESCAPE = -15.0


class Models(Protocol):
    parser: TransitionParser
    tagger: WordTagger
    sentences: SentenceModel
    verdicts: Verdicts

    def plausibility(self, tree: DependencyTree) -> float: ...


def is_verbless(tree: DependencyTree) -> bool:
    root = tree.heads.index(0) + 1
    main = (each for each in tree.tokens if not each.head or (each.head == root and each.upos == "AUX"))
    return not any("VerbForm=Fin" in each.features or "Aspect=" in each.features for each in main)


def identity(violation: Violation, sources: Sequence[int | None] | None = None) -> tuple[object, ...]:
    """What makes it the same violation in another tree of nearly the same words."""
    prop, words = violation.prop, violation.words if sources is None else [sources[word] for word in violation.words]
    return prop.type, prop.source, prop.target, prop.feature, frozenset(words)


class Gatherer:
    def __init__(self, models: Models, first: DependencyTree, verdict: Verdict) -> None:
        """`first` is the parser's own choice, which the tree of the `verdict` may have replaced."""
        self._models, self._first, self.verdict, self._tokens = models, first, verdict, verdict.tree.tokens
        self.violated = {identity(each) for each in verdict.violations}
        self.is_verbless = is_verbless(first)
        self.is_reread = self.is_verbless and not is_verbless(verdict.tree)
        self._rivals = cache(partial(models.parser.guided, count=4))

    @cached_property
    def _scores(self) -> tuple[float, float]:
        sentences = self._models.sentences
        return sentences.of_words(self._tokens), sentences.of_tree(self.verdict.tree)

    def evidence(
        self, rewording: Rewording, violation: Violation, repaired: Verdict, undone: Verdict, counts: tuple[int, int]
    ) -> Evidence:
        sentences, lexicon, tokens = self._models.sentences, self._models.tagger.lexicon, self._tokens
        changed, prop = rewording.changed(tokens), violation.prop
        words = sorted({*violation.words, *changed})
        pairs = [(tokens[word], undone.tree.tokens[word]) for word in words]
        after = [place for place, word in enumerate(rewording.words) if word.source is None or word.source in words]
        new_forms = [rewording.words[place].token.form for place in changed] if rewording.kind == "inflect" else []
        tree_score = sentences.of_tree(repaired.tree)
        return Evidence(
            kind=rewording.kind,
            type=prop.type.value,
            first_gain=rewording.gain,
            word_gain=sentences.of_words(repaired.tree.tokens) - self._scores[0],
            tree_gain=tree_score - self._scores[1],
            same_tree_gain=tree_score - sentences.of_tree(undone.tree),
            weight=prop.weight,
            exceptions=_exceptions(prop),
            is_stated=bool(prop.comment),
            is_in_parse=identity(violation) in self.violated,
            same_arcs=sum((one.head, one.relation) == (other.head, other.relation) for one, other in pairs)
            / len(pairs),
            typed_tags=self._sureness([token.form for token in tokens], undone.tree, words),
            repaired_tags=self._sureness([token.form for token in repaired.tree.tokens], repaired.tree, after),
            repaired_arcs=self._stability(repaired.tree, after),
            mended=counts[0],
            spoilt=counts[1],
            changed=len(new_forms) or 1,
            distance=max(violation.words) - min(violation.words),
            length=len(tokens),
            unknown=sum(not lexicon.entries(tokens[word].form) for word in words),
            names=sum(
                other.upos == "PROPN" or (word > 0 and one.form[:1].isupper() and len(one.form) > 1)
                for word, (one, other) in zip(words, pairs, strict=True)
            ),
            commoner=sum(
                _log_frequency(self._models.tagger, form) - _log_frequency(self._models.tagger, tokens[place].form)
                for place, form in zip(changed, new_forms, strict=False)
            ),
            retagged=any(one.upos != other.upos for one, other in pairs),
            is_verbless=self.is_verbless,
            escape=self._escape,
            reread=self._plausibility_lost,
            typed_arcs=self._stability(self.verdict.tree, violation.words),
            retensed=rewording.kind == "inflect"
            and any(self._is_retensed(tokens[at].form, rewording.words[at].token, prop) for at in changed),
            is_question=tokens[-1].form in "?؟",
            violations=len(self.violated),
            left=len(repaired.violations),
            changes_noun=any(rewording.words[at].token.upos in ("NOUN", "PROPN") for at in changed if new_forms),
            is_finished=tokens[-1].upos == "PUNCT",
            opens=bool(rewording.words) and rewording.words[0].source is None,
            fluency=tree_score / len(repaired.tree.tokens),
        )

    @cached_property
    def _escape(self) -> float:
        """How much likelier the best other parse is that violates less. If it is close, the parser may be at fault."""
        models, verdict = self._models, self.verdict
        if not verdict.violations:
            return 0.0
        concerned = {word for each in verdict.violations for word in each.words}
        own = models.plausibility(verdict.tree)
        others = [
            (models.plausibility(each.tree) - own, each.tree)
            for each in self._rivals(verdict.tree)
            if any(each.tree.tokens[word] != self._tokens[word] for word in concerned)
        ]
        for gain, tree in sorted(others, key=lambda each: -each[0])[:2]:
            if len(models.verdicts.of(tree).violations) < len(verdict.violations):
                return max(gain, _NO_ESCAPE)
        return _NO_ESCAPE

    @cached_property
    def _plausibility_lost(self) -> float:
        if not self.is_reread:
            return 0.0
        return self._models.plausibility(self._first) - self._models.plausibility(self.verdict.tree)

    def _is_retensed(self, typed: str, new: Token, prop: Property) -> bool:
        """Whether a verb has changed its tense, or dodged agreement: that changes what the writer says."""
        values = feature_values(new.features)
        old = [feature_values(each.features) for each in self._models.tagger.readings_as(typed, new.upos)]
        tenses = {(each.get("Tense"), each.get("Aspect")) for each in old if "Person" in each}
        is_bound = "Person" in values or prop.type is AGREEMENT
        return is_bound and bool(tenses) and (values.get("Tense"), values.get("Aspect")) not in tenses

    def _sureness(self, forms: Sequence[str], tree: DependencyTree, places: Sequence[int]) -> float:
        """The tagger's log probability of the least likely part of speech that the tree gives these words."""
        tagger = self._models.tagger
        probabilities = tagger.probabilities(forms)
        return math.log(
            min((probabilities[place] @ tagger.is_of(tree.tokens[place].upos) for place in places), default=1) + 1e-3
        )

    def _stability(self, tree: DependencyTree, places: Sequence[int]) -> float:
        """The share of the parser's best trees, by their probability, that attach these words alike."""
        rivals = self._rivals(tree)
        arcs = [(place, tree.tokens[place].head, tree.tokens[place].relation) for place in places]
        alike = sum(
            each.probability
            for each in rivals
            if all(
                (each.tree.tokens[at].head, each.tree.tokens[at].relation) == (head, name) for at, head, name in arcs
            )
        )
        return alike / sum(each.probability for each in rivals)


def _exceptions(prop: Property) -> float:
    return 0.0 if prop.support is None else 1 - (prop.support * (prop.confidence or 0) + 1) / (prop.support + 1.1)


def _log_frequency(tagger: WordTagger, form: str) -> float:
    times = sum(evidence.times for evidence in tagger.lexicon.entries(form).values())
    return math.log(times + tagger.lexicon.frequency(form) + 0.5)
