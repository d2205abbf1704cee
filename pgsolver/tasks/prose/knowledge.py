"""What a dependency model holds for checking typed sentences, and how it is learned from the treebank."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from pgsolver.errors import PgsolverError
from pgsolver.formats.grammars.notation.writer import notation_text
from pgsolver.grammar.grammar import Grammar
from pgsolver.plausibility.sentences.backoff import BackoffTable
from pgsolver.plausibility.sentences.model import SentenceModel
from pgsolver.sources.interface import Parameters, Progress
from pgsolver.tasks.prose.induction import induce_checking_grammar
from pgsolver.trees.dependencies import DependencyTree, Token, universal
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.spelling import key_of

VERSION = 1

_FILLERS = {"nsubj": 7, "obj": 3, "aux": 6, "cop": 4, "root": 5, "expl": 1, "det": 3, "case": 3, "mark": 2}


class Knowledge(NamedTuple):
    """`grammar` is text in the notation. `fillers` are the commonest words of each relation, to replace a lost one.

    A finding is given only if its confidence reaches the `threshold`.
    """

    grammar: str
    sentences: SentenceModel
    fillers: dict[str, list[Token]]
    threshold: float = 0.5

    @classmethod
    def learn(
        cls,
        treebank: Sequence[DependencyTree],
        tagset: Tagset,
        progress: Progress,
        given: Grammar | None = None,
    ) -> Self:
        """The `given` properties are kept, and get their counts; those that are induced add to them."""
        grammar = induce_checking_grammar(treebank, tagset, progress, given)
        text = notation_text(grammar)
        return cls(text, SentenceModel.count(treebank), dict(_fillers(treebank)))

    def parameters(self) -> Parameters:
        fillers = {
            name: [[each.form, each.lemma, each.upos, each.xpos, each.features] for each in own]
            for name, own in self.fillers.items()
        }
        values = {"version": VERSION, "grammar": self.grammar, "fillers": fillers, "threshold": self.threshold}
        return Parameters(values, self.sentences.table.arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        values, arrays = parameters
        if values["version"] > VERSION:
            raise PgsolverError(f"its checker has version {values['version']}: upgrade pgsolver to read it")
        fillers = {name: [Token(*each) for each in own] for name, own in values["fillers"].items()}
        return cls(str(values["grammar"]), SentenceModel(BackoffTable(arrays)), fillers, float(values["threshold"]))


def _fillers(treebank: Sequence[DependencyTree]) -> Iterator[tuple[str, list[Token]]]:
    counts: defaultdict[str, Counter[Token]] = defaultdict(Counter)
    for tree in treebank:
        heads = set(tree.heads)
        for number, token in enumerate(tree.tokens, 1):
            relation = universal(token.relation)
            stands_alone = token.upos == "VERB" if relation == "root" else number not in heads
            # A word that opens its sentence has a capital that is not its own.
            if (
                relation in _FILLERS
                and stands_alone
                and token.form.isalpha()
                and (number > 1 or not token.form.istitle())
            ):
                counts[relation][Token(token.form, token.lemma, token.upos, token.xpos, token.features)] += 1
    for relation, own in sorted(counts.items()):
        by_form: dict[str, Token] = {}
        for token, _ in own.most_common():
            by_form.setdefault(key_of(token.form), token)
        yield relation, list(by_form.values())[: _FILLERS[relation]]
