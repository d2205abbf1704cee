"""Whether a violation survives the other parts of speech of its words, as "names" in "a warning names the file"."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from pgsolver.checking.text.analysers import Morphology, NeuralParser, Parser
from pgsolver.checking.text.model import CheckerModel
from pgsolver.checking.text.readings import Readings
from pgsolver.checking.text.rewording import TextRepair, TypedVerdict
from pgsolver.checking.thresholds import MISREAD, RETAGGED_PARSES
from pgsolver.checking.violations import Verdict
from pgsolver.sources.morphology.entries import Reading
from pgsolver.trees.dependencies import DependencyTree, Token, universal

_CONFUSED = ("NOUN", "VERB", "ADJ", "ADV", "PRON", "SCONJ", "ADP")  # Any word may be a name, which would excuse it.
_GOVERNED = ("obj", "obl", "nmod")  # A clause seldom stands where a parser finds these.


@dataclass(frozen=True)
class OtherTags:
    """Parses a sentence again, with another reading for one word."""

    model: CheckerModel
    parser: Parser
    morphology: Morphology
    readings: Readings

    def with_reading(self, forms: Sequence[str], place: int, reading: Reading) -> DependencyTree:
        """The words to parse, of which only one is tagged."""
        tagged = self.morphology.tagged(forms[place], reading)
        return DependencyTree(tuple(tagged if at == place else Token(form) for at, form in enumerate(forms)))

    def clear(self, verdict: TypedVerdict, repairs: Sequence[TextRepair]) -> None:
        """Mark the repairs that are not clearly likelier than a sound reading of the typed words.

        This costs parses, so it is done only for those that would be reported, and never for a user's own property.
        With a neural parser, it would add nothing.
        """
        retagged, of_both = cache(lambda place: self._retagged(verdict, place)), self.model.sentences.of_both
        is_wanted = self.model.plausible < math.inf and not isinstance(self.parser, NeuralParser)
        for repair in repairs if is_wanted else ():
            if repair.confidence >= self.model.threshold and repair.violation.prop.support is not None:
                words = set(repair.concerned)
                repair.is_misread = self._may_be_a_clause(repair) or any(
                    all(words.isdisjoint(violation.words) for violation in other.violations)
                    and of_both(other.tree) > of_both(repair.repaired.tree) + MISREAD
                    for place in words
                    for other in retagged(place)
                )

    def _may_be_a_clause(self, repair: TextRepair) -> bool:
        """Taggers take a verb for the end of a compound, whose determiner then seems to disagree."""
        tokens = (repair.verdict if repair.is_in_parse else repair.undone).tree.tokens
        words = sorted(repair.violation.words)
        if len(words) != 2 or tokens[words[0]].upos != "DET" or "Number=Plur" not in tokens[words[1]].features:
            return False
        before, last = tokens[words[1] - 1 : words[1] + 1]
        is_verb = any(own.upos == "VERB" and "Person=" in own.features for own in self.morphology.known(last.form))
        is_apart = universal(last.relation) not in _GOVERNED or repair.verdict.tree.tokens[words[1]].upos == "VERB"
        return is_verb and is_apart and before.upos == "NOUN" and "Number=Sing" in before.features

    def _retagged(self, verdict: TypedVerdict, place: int) -> list[Verdict]:
        """The clauses in which a word has another part of speech, and which violate less, or nothing."""
        forms, tagged = verdict.typed.forms, verdict.tree.tokens[place].upos
        others = {own.upos: own for own in reversed(self.morphology.known(forms[place])) if own.upos != tagged}
        rows = [self.with_reading(forms, place, reading) for upos, reading in others.items() if upos in _CONFUSED]
        trees = (tree for parses in self.parser.parse_all(rows, RETAGGED_PARSES) for tree, _ in parses)
        verdicts = (self.readings.verdict(tree) for tree in trees if not self.model.conventions.is_verbless(tree))
        return [other for other in verdicts if len(other.violations) < max(len(verdict.violations), 1)]
