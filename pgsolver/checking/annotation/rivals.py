"""Which fix is offered for an error, where the likeliest one would do harm."""

from collections.abc import Sequence
from dataclasses import replace

from pgsolver.checking.annotation.candidates import Reannotation
from pgsolver.checking.annotation.model import AnnotationModel
from pgsolver.checking.thresholds import NEXT_BEST_ODDS, REATTACHED
from pgsolver.plausibility.annotation.decisions import ATTACHMENT, FEATURE, Proposal
from pgsolver.trees.dependencies import DependencyTree, Token, feature_values, find_cycle
from pgsolver.trees.guidelines import added_breaches


def needs_rivals(fix: Reannotation) -> bool:
    """Whether another fix may have to take its place."""
    return fix.gain > 0 and (not fix.is_valid or fix.change.question == FEATURE)


def is_rival(proposal: Proposal, fix: Reannotation) -> bool:
    """Whether a proposal may mend the same error."""
    if fix.change.question == FEATURE and proposal.question == ATTACHMENT:
        return _restores_agreement(proposal, fix)
    return not fix.is_valid and proposal.node == fix.change.node and proposal.odds > NEXT_BEST_ODDS


def best_for(surest: Reannotation, fixes: Sequence[Reannotation], model: AnnotationModel) -> Reannotation:
    """A word that disagrees with a wrong head is attached anew. A fix that is not valid gives way to the next best."""
    rivals = [fix for fix in fixes if fix.is_valid and is_rival(fix.change, surest)]
    if surest.change.question == FEATURE:
        least = -REATTACHED if _is_true_of_its_form(surest, model) else surest.gain
        if moves := [fix for fix in rivals if fix.change.question == ATTACHMENT and fix.gain > least]:
            return max(moves, key=lambda fix: fix.gain)
    if surest.is_valid:
        return surest
    return max((fix for fix in rivals if fix.gain > 0), key=lambda fix: fix.confidence, default=surest)


def are_valid_together(fixes: Sequence[Reannotation]) -> bool:
    """Two fixes of one sentence may each be valid, and yet give a verb two objects."""
    old, valid = fixes[0].verdict.analysis.sentence.dependencies, [fix for fix in fixes if fix.is_valid]
    if old is None or len(valid) < 2:
        return True
    tokens = list(old.tokens)
    for tree in filter(None, (fix.fixed.dependencies for fix in valid)):
        for place in (place for place, token in enumerate(tree.tokens) if token != old.tokens[place]):
            if tokens[place] != old.tokens[place]:
                return False
            tokens[place] = tree.tokens[place]
    new = replace(old, tokens=tuple(tokens))
    return not find_cycle(new.heads) and not added_breaches(old, new)


def _tree(fix: Reannotation) -> DependencyTree:
    tree = fix.verdict.analysis.sentence.dependencies
    assert tree is not None
    return tree


def _value(token: Token, fix: Reannotation) -> str | None:
    """The word's value of the feature that the fix would change."""
    return feature_values(token.features).get(fix.change.value.partition("=")[0])


def _restores_agreement(proposal: Proposal, fix: Reannotation) -> bool:
    """Whether it takes the word, or its dependent, from a head that disagrees to one that agrees."""
    tokens, word = _tree(fix).tokens, fix.change.node
    moved = tokens[proposal.node - 1]
    if not moved.head or word not in (proposal.node, moved.head):
        return False
    partner = tokens[moved.head - 1] if word == proposal.node else moved
    is_clash = _value(partner, fix) == fix.change.value.partition("=")[2]
    return is_clash and _value(tokens[proposal.target - 1], fix) == _value(moved, fix)


def _is_true_of_its_form(fix: Reannotation, model: AnnotationModel) -> bool:
    """Whether the form mostly has the value that the fix would take from it."""
    token = _tree(fix).tokens[fix.change.node - 1]
    usual = model.reading_of(token)
    is_usual = usual is not None and _value(token._replace(features=usual[1]), fix) == _value(token, fix)
    return is_usual and model.knows(token.form)
