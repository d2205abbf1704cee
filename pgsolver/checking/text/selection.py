"""Which repairs of a typed sentence are reported: one error for each set of rivals, with its alternatives."""

from collections.abc import Iterator, Sequence

from pgsolver.checking.calibration import Calibration
from pgsolver.checking.pipeline import compatible
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.rewording import TextRepair
from pgsolver.checking.text.scorers import MASKED_GAIN, squashed
from pgsolver.checking.thresholds import ALTERNATIVE, BEHIND, CLEAR_GAIN, NONSENSE, SIDE_EFFECT, SUBJECT, SURE
from pgsolver.grammar.properties import AGREEMENT, EXCLUSION
from pgsolver.trees.dependencies import universal

_AGREEING = frozenset({"number", "person", "gender"})


def errors_among(
    repairs: Sequence[TextRepair], model: CheckerModel
) -> Iterator[tuple[float, TextRepair, list[TextRepair]]]:
    """Each error's confidence, its surest repair, and those that are worth offering, the best first.

    No two errors touch the same word, or mend the same violation.
    """
    sureness = {repair: _confidence(repair, model.plausible) for repair in repairs}
    ranked = sorted(repairs, key=lambda repair: -sureness[repair])
    sure = [repair for repair in ranked if sureness[repair] >= model.threshold]
    # The power keeps one sure repair from being given up for two doubtful ones. A new order stands for many moves.
    gains = [sureness[repair] ** 4 * (3 if repair.change.kind == "reorder" else 1) for repair in sure]
    chosen = [sure[number] for number in compatible(gains, map(_reach, sure))]
    for best in chosen:
        rivals = [
            repair
            for repair in ranked
            if (_odds(sureness[repair]) >= ALTERNATIVE * _odds(sureness[best]) or _is_plain(repair, best))
            and [other for other in chosen if _is_rival(repair, other)] == [best]
        ]
        yield sureness[best], best, _worth_offering(list(filter(_makes_sense, rivals)), model.merit)


def _is_plain(repair: TextRepair, best: TextRepair) -> bool:
    """Once an error is known, its obvious repairs are weighed even if they would not have shown it."""
    is_alike = repair.violation.identity() == best.violation.identity()
    return repair.undoubles or (is_alike and repair.change.kind == "inflect" and not repair.spoilt)


def _makes_sense(repair: TextRepair) -> bool:
    """A repair is offered only if it leaves a sentence. Otherwise the violation is shown alone."""
    left, change = repair.repaired.violations, repair.change
    if repair.undoubles or repair.violation.prop.support is None:
        return True
    if change.kind == "inflect":
        return all(set(own.words).isdisjoint(repair.changed) for own in left)
    # An error of agreement elsewhere is the writer's, and is found by itself.
    is_whole = all(own.prop.type is AGREEMENT for own in left) and not repair.spoilt
    is_slight = change.kind != "reorder" and len(repair.verdict.violations) == 1
    return is_whole and repair.scores.get(MASKED_GAIN, 1) > 0 and (is_slight or repair.scores["fluency"] > NONSENSE)


def _confidence(repair: TextRepair, plausible: float) -> float:
    """A property without counts is the user's own, and its violation in the sentence as parsed is always reported."""
    if repair.is_misread:
        return 0.0
    if not repair.is_in_parse:
        is_unclear = repair.change.kind == "move" and repair.scores["tree gain"] < squashed(CLEAR_GAIN)
        return 0.0 if is_unclear else repair.confidence
    if repair.violation.prop.support is None:
        return max(repair.confidence, SURE)
    return 0.0 if repair.escape > plausible else repair.confidence


def _odds(probability: float) -> float:
    return min(probability, SURE) / (1 - min(probability, SURE))


def _reach(repair: TextRepair) -> set[int]:
    is_whole = repair.change.kind == "reorder"
    return set(range(len(repair.verdict.tree.tokens))) if is_whole else {*repair.changed, *repair.violation.words}


def _is_rival(one: TextRepair, other: TextRepair) -> bool:
    are_alike = (one.change.kind == "reorder") == (other.change.kind == "reorder")
    return are_alike and not _reach(one).isdisjoint(_reach(other))


def _worth_offering(rivals: list[TextRepair], calibration: Calibration) -> list[TextRepair]:
    """A repair goes if another mends as much with less change, or mends more. No word is added to what is too much."""

    def merit(repair: TextRepair) -> float:
        """A writer means the words as the parser reads them, and a doubled word once."""
        return calibration.log_odds(repair.scores) + 2 * repair.is_in_parse + 2 * BEHIND * repair.undoubles

    def preference(repair: TextRepair) -> float:
        """A writer means the nouns as typed, the subject above all, and the order too."""
        changed = repair.scores["changes a noun"] + SUBJECT * bool(_changed_subjects(repair))
        return merit(repair) - changed - SIDE_EFFECT * (len(repair.side_effects) + (repair.change.kind == "move"))

    def mends_as_much(one: TextRepair, other: TextRepair) -> bool:
        return len(one.repaired.violations) <= len(other.repaired.violations)

    def outdoes(one: TextRepair, other: TextRepair) -> bool:
        is_less = (
            set(one.changed) < set(other.changed)
            or one.scores["retensed"] < other.scores["retensed"]
            or (one.changed == other.changed and one.side_effects < other.side_effects)
            or ("PRON" in _changed_subjects(other) and not _changed_subjects(one))
        )
        kinds = one.change.kind, other.change.kind
        is_padded = kinds == ("delete", "insert") and other.violation.prop.type is EXCLUSION
        return (is_padded or (kinds == ("inflect", "inflect") and is_less)) and mends_as_much(one, other)

    def is_alternative(repair: TextRepair, first: TextRepair) -> bool:
        """A repair of something else would not answer the message."""
        ours, theirs = set(repair.violation.features), first.violation.features
        is_apt = (not ours or not theirs or not ours.isdisjoint(theirs)) and repair.side_effects <= first.side_effects
        behind = BEHIND / 2 if repair.changed == first.changed else BEHIND
        return is_apt and mends_as_much(repair, first) and merit(repair) > merit(first) - behind

    ranked = sorted(rivals, key=preference, reverse=True)
    kept = [repair for repair in ranked if not any(outdoes(other, repair) for other in ranked)] or ranked
    return [repair for repair in kept if is_alternative(repair, kept[0])]


def _changed_subjects(repair: TextRepair) -> set[str]:
    """The parts of speech of the subjects that it makes agree with their verbs."""
    is_agreeing = repair.change.kind == "inflect" and not _AGREEING.isdisjoint(repair.violation.features)
    tokens = (repair.undone.tree.tokens[at] for at in repair.changed if is_agreeing and at in repair.violation.words)
    return {token.upos for token in tokens if universal(token.relation) == "nsubj"}
