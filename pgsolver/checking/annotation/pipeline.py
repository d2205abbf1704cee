"""From doubts about single decisions of annotation to one fix for each error."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from pgsolver.checking import thresholds
from pgsolver.checking.annotation.candidates import AnnotatedVerdict, Reannotation, site_of
from pgsolver.checking.annotation.model import AnnotationModel
from pgsolver.checking.annotation.rivals import are_valid_together, best_for, is_rival, needs_rivals
from pgsolver.checking.findings import Finding
from pgsolver.checking.pipeline import Choice, Pipeline, compatible
from pgsolver.checking.violations import Verdict, verdict_of
from pgsolver.checking.wording.annotation import annotation_finding, rule_finding
from pgsolver.plausibility.annotation.decisions import ATTACHMENT, FEATURE, LABEL, TAG, Proposal
from pgsolver.plausibility.annotation.dependencies import with_token, with_tree
from pgsolver.plausibility.annotation.predictor import Opinion, Table
from pgsolver.solver.sentences import SentenceCharacterizer
from pgsolver.trees.guidelines import added_breaches, with_punctuation_clear
from pgsolver.trees.sentence import Sentence, words_of
from pgsolver.trees.tree import leaves_of

Doubted = tuple[Sentence, Opinion]
AnnotationChoice = Choice[AnnotatedVerdict, Reannotation]


@dataclass
class AnnotationPipeline(Pipeline[Doubted, AnnotatedVerdict, Proposal, Reannotation]):
    """Finds the decisions that the rest of the treebank speaks against. `learned` has the model's grammar."""

    model: AnnotationModel
    learned: SentenceCharacterizer

    def doubted(self, sentences: Sequence[Sentence], tables: Mapping[str, Table] | None) -> list[Doubted]:
        """The sentences with the most doubtful decisions of a whole treebank. These are the pipeline's input."""
        opinions = self.model.predictor.opinions(sentences, thresholds.LEAST_ODDS, tables)
        odds = sorted((proposal.odds for opinion in opinions for proposal in opinion.proposals), reverse=True)
        words = sum(len(words_of(sentence)) for sentence in sentences)
        least = min(odds[: thresholds.FEW + words // thresholds.ONE_IN], default=0.0)
        return [
            (sentence, opinion._replace(proposals=kept))
            for sentence, opinion in zip(sentences, opinions, strict=True)
            if (kept := [proposal for proposal in opinion.proposals if proposal.odds >= least])
        ]

    def verdicts(self, batch: Sequence[Doubted]) -> list[AnnotatedVerdict]:
        pairs = zip(_verdicts(self.learned, [sentence for sentence, _ in batch]), batch, strict=True)
        return [AnnotatedVerdict(own.analysis, own.violations, own.children, opinion) for own, (_, opinion) in pairs]

    def weigh(self, verdicts: Sequence[AnnotatedVerdict]) -> dict[AnnotatedVerdict, list[Reannotation]]:
        """Where a fix is not valid, or may only hide a wrong attachment, the next best ones are weighed too."""
        found = super().weigh(verdicts)
        unsettled = [verdict for verdict, fixes in found.items() if any(map(needs_rivals, fixes))]
        sentences = [verdict.analysis.sentence for verdict in unsettled]
        opinions = self.model.predictor.opinions(sentences, thresholds.HOPELESS_ODDS, most=thresholds.CHOICES)
        changes = [
            (verdict, proposal)
            for verdict, opinion in zip(unsettled, opinions, strict=True)
            for proposal in opinion.proposals
            if all(proposal[:4] != fix.change[:4] for fix in found[verdict])
            and any(is_rival(proposal, fix) for fix in found[verdict] if needs_rivals(fix))
        ]
        for fix in self.scored(changes):
            fix.is_reserve = True
            found[fix.verdict].append(fix)
        return found

    def candidates(self, changes: Sequence[tuple[AnnotatedVerdict, Proposal]]) -> list[Reannotation]:
        """A fix is weighed by what it does to the whole sentence: a true one makes its neighbours likelier too."""
        predictor, olds = self.model.predictor, [verdict.analysis.sentence for verdict, _ in changes]
        fixed = [self._changed(old, proposal) for old, (_, proposal) in zip(olds, changes, strict=True)]
        opinions, valid = predictor.opinions(fixed, 0.0), list(map(self._is_valid, olds, fixed))
        steps = {
            at: step for at, (_, first) in enumerate(changes) if (step := _next_step(fixed[at], first, opinions[at]))
        }
        twice = [self._changed(fixed[at], step) for at, step in steps.items()]
        for at, sentence, opinion in zip(steps, twice, predictor.opinions(twice, math.inf), strict=True):
            if ((is_valid := self._is_valid(olds[at], sentence)), opinion.likelihood) > (
                valid[at],
                opinions[at].likelihood,
            ):
                fixed[at], opinions[at], valid[at] = sentence, opinion, is_valid
        found = []
        afters = _verdicts(self.learned, fixed)
        for (verdict, proposal), opinion, after, is_valid in zip(changes, opinions, afters, valid, strict=True):
            old, new, left = verdict.analysis.sentence, after.analysis.sentence, {own.key for own in after.violations}
            fewer = len(verdict.violations) - len(after.violations)
            mended = [own for own in verdict.violations if own.key not in left and fewer > 0]
            heaviest = max(mended, key=lambda own: own.prop.weight, default=None)
            # A fix must not pass an empty element.
            if new.dependencies or leaves_of(new.tree) == leaves_of(old.tree):
                site, gain = site_of(old, proposal, self.learned.view), opinion.likelihood - verdict.opinion.likelihood
                found.append(Reannotation(verdict, proposal, new, site, gain, fewer, heaviest, is_valid))
        return found

    def select(self, candidates: dict[AnnotatedVerdict, list[Reannotation]]) -> Iterator[AnnotationChoice]:
        """The fixes that gain most together. Two that bear on one another are the same error."""
        for verdict, own in candidates.items():
            fixes = [fix for fix in own if fix.gain > 0 and not fix.is_reserve]
            clashes = [(a, b) for a, b in combinations(fixes, 2) if a.site.bears_on(b.site) or b.site.bears_on(a.site)]
            claims = ([clash for clash in clashes if fix in clash] for fix in fixes)
            chosen = [fixes[at] for at in compatible([fix.confidence**3 for fix in fixes], claims)]
            offered: list[Reannotation] = []
            for surest in sorted(chosen, key=lambda fix: -fix.confidence):
                fix = best_for(surest, own, self.model)
                if any(fix.change.node == other.change.node for other in offered):
                    continue
                fix.is_valid &= are_valid_together([*offered, fix])
                offered.append(fix)
                yield Choice(verdict, fix.violation, surest.confidence, [fix])

    def finding(self, choice: AnnotationChoice) -> Finding:
        return replace(annotation_finding(choice.candidates[0], self.model), confidence=choice.confidence)

    def _is_valid(self, old: Sentence, new: Sentence) -> bool:
        before, after = old.dependencies, new.dependencies
        return not before or not after or (not added_breaches(before, after) and self.model.attests(before, after))

    def _changed(self, sentence: Sentence, proposal: Proposal) -> Sentence:
        """A new tag brings the lemma and the features that go with it, and a moved phrase its punctuation."""
        new = self.model.predictor.scheme.changed(sentence, proposal)
        if sentence.dependencies is None or new.dependencies is None:
            return new
        if proposal.question == TAG:
            return with_token(new, proposal.node, self.model.retagged(new.dependencies.tokens[proposal.node - 1]))
        if proposal.question == ATTACHMENT:
            return with_tree(new, with_punctuation_clear(sentence.dependencies, new.dependencies))
        return new


@dataclass
class RulesPipeline(AnnotationPipeline):
    """Finds every violation of a keeper's own `rules`, with its cheapest fix. One that mends several is given once."""

    rules: SentenceCharacterizer

    def doubted(self, sentences: Sequence[Sentence], tables: Mapping[str, Table] | None) -> list[Doubted]:
        """All of them: the predictor is asked only about those that turn out to violate a rule."""
        return [(sentence, Opinion(0.0, [])) for sentence in sentences]

    def verdicts(self, batch: Sequence[Doubted]) -> list[AnnotatedVerdict]:
        broken = [own for own in _verdicts(self.rules, [sentence for sentence, _ in batch]) if own.violations]
        sentences = [own.analysis.sentence for own in broken]
        opinions = self.model.predictor.opinions(sentences, thresholds.HOPELESS_ODDS, most=thresholds.CHOICES)
        verdicts = super().verdicts(list(zip(sentences, opinions, strict=True)))
        for verdict, own, sentence in zip(verdicts, broken, sentences, strict=True):
            near = {word for violation in own.violations for word in violation.words}
            kept = [
                step for step in verdict.opinion.proposals if site_of(sentence, step, self.learned.view).head in near
            ]
            verdict.opinion, verdict.rules = verdict.opinion._replace(proposals=kept), own.violations
        return verdicts

    def select(self, candidates: dict[AnnotatedVerdict, list[Reannotation]]) -> Iterator[AnnotationChoice]:
        for verdict, fixes in candidates.items():
            before = {violation.key for violation in verdict.rules}
            after = [{own.key for own in new.violations} for new in _verdicts(self.rules, [fix.fixed for fix in fixes])]
            useful = [
                (fix, before - left)
                for fix, left in zip(fixes, after, strict=True)
                if fix.is_valid and len(left) < len(before)
            ]
            gains = [len(mended) + math.atan(fix.gain / 20) / 4 for fix, mended in useful]
            chosen = [useful[at] for at in compatible(gains, ([*mended, fix.site.head] for fix, mended in useful))]
            for fix, mended in chosen:
                yield Choice(verdict, next(own for own in verdict.rules if own.key in mended), 1.0, [fix])
            for violation in verdict.rules:
                if not any(violation.key in mended for _, mended in chosen):
                    yield Choice(verdict, violation, 1.0, ())

    def finding(self, choice: AnnotationChoice) -> Finding:
        return rule_finding(choice, self.model)


def _verdicts(characterizer: SentenceCharacterizer, sentences: Sequence[Sentence]) -> list[Verdict]:
    """With the violations in reading order."""
    verdicts = [verdict_of(analysis, characterizer.view) for analysis in characterizer.analyse(sentences)]
    for verdict in verdicts:
        verdict.violations.sort(key=lambda own: (own.phrase.node.start, -own.phrase.node.end, -own.number))
    return verdicts


def _next_step(fixed: Sentence, first: Proposal, opinion: Opinion) -> Proposal | None:
    """A word under a new head or with a new tag may need another relation too, and the reverse."""
    steps = [step for step in opinion.proposals if step.node == first.node and step.question != first.question]
    fitting = (step for step in steps if LABEL in (both := (step.question, first.question)) and FEATURE not in both)
    return max(fitting, key=lambda step: step.odds, default=None) if fixed.dependencies else None
