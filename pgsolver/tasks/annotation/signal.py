"""The findings of `check` as evidence about phrases, for `suspects` and the report."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from pgsolver.grammar.analysis import Analysis
from pgsolver.plausibility.clues import Clue, Reason
from pgsolver.plausibility.fitted import ANNOTATION_WEIGHTS
from pgsolver.sources.interface import no_progress
from pgsolver.tasks.annotation.findings import treebank_findings
from pgsolver.trees.sentence import Sentence


class AnnotationSignal:
    """A finding counts against the phrase in which its word is a dependent."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self._found: defaultdict[int, dict[int, tuple[float, str]]] = defaultdict(dict)
        for each in treebank_findings(sentences, None, None, None, no_progress):
            self._found[each.sentence][each.word - 1] = math.log(each.confidence / (1 - each.confidence)), each.message

    def __call__(self, analysis: Analysis) -> Iterator[Clue]:
        tree, normalised = analysis.sentence.dependencies, analysis.normalised
        for place, (log_odds, message) in self._found.get(analysis.sentence.number, {}).items() if tree else ():
            head = normalised.words[(tree.heads[place] or place + 1) - 1] if tree else None
            for phrase in (each for each in normalised.phrases if head in each.children):
                value = max(log_odds - ANNOTATION_WEIGHTS["bias"], 0)
                yield Clue(phrase, "annotation", value, partial(Reason, "annotation", message))
