"""Sentences converted by a scheme, and what the user is told about the conversion."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.labels.schemes import BY_TAGSET, load_scheme, scheme_for
from pgsolver.formats.output import PathLike
from pgsolver.grammar.schemes.to_dependencies import DependencyScheme
from pgsolver.grammar.schemes.to_phrases import PhraseScheme
from pgsolver.tasks.corpus import choose_view
from pgsolver.trees.dependencies import to_phrases
from pgsolver.trees.kinds import DEPENDENCIES, PHRASE_STRUCTURE
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import PHRASE
from pgsolver.trees.view import View

_LISTED = 10


@dataclass
class ConversionCounts:
    """It adds up across batches. `first` has the address of the first sentence with each thing to report."""

    totals: Counter[str] = field(default_factory=Counter)
    uncovered: Counter[str] = field(default_factory=Counter)
    first: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, count: int, sentence: Sentence) -> None:
        if count:
            self.totals.update({name: count, f"{name} sentences": 1})
            self.first.setdefault(name, sentence.address)

    def update(self, later: "ConversionCounts") -> None:
        self.totals += later.totals
        self.uncovered += later.uncovered
        self.first = later.first | self.first

    def report(self) -> None:
        totals = self.totals
        if lifted := totals["lifted"]:
            where = (
                f"{totals['lifted sentences']:,} sentences, the first here"
                if totals["lifted sentences"] > 1
                else "this sentence"
            )
            warn(
                f"{self.first['lifted']}: {lifted:,} crossing arc{'s' * (lifted > 1)} in {where}; each dependent was "
                "lifted to its nearest ancestor that dominates all the words between them"
            )
        if self.uncovered:
            listed = ", ".join(f"{name} ({count:,})" for name, count in self.uncovered.most_common(_LISTED))
            warn(f"{self.first['uncovered']}: no rule names these relations, which got the default place: {listed}")
        if totals["foreign"] > totals["words"] / 2:
            warn(f"{self.first['foreign']}: most words are not in the scheme's script, so its rules hardly apply")
        if totals["headless"]:
            warn(
                "these are phrase-structure trees, so HEAD and DEPREL are left empty; --scheme dependencies fills them"
            )
        if totals["guessed"] and not totals["functions"]:
            warn("the trees have no function tags, so subjects and objects are guessed from their order")


@dataclass(frozen=True)
class Conversion:
    """A `scheme` of dependencies needs the `view`, for its head rules."""

    scheme: PhraseScheme | DependencyScheme
    view: View | None
    features: bool

    @property
    def format(self) -> str:
        """The one that suits the result."""
        return "brackets" if isinstance(self.scheme, PhraseScheme) else "conllu"

    def __call__(self, sentence: Sentence, counts: ConversionCounts) -> Sentence:
        """A failed parse stays one."""
        if sentence.tree is None:
            return replace(sentence, dependencies=None)
        if isinstance(self.scheme, PhraseScheme):
            sentence.require(DEPENDENCIES, "this scheme converts dependency trees (CoNLL-U), and this is none")
            assert sentence.dependencies is not None
            tree, lifted, uncovered = self.scheme(sentence.dependencies, self.features)
            counts.add("lifted", lifted, sentence)
            counts.add("uncovered", len(uncovered), sentence)
            counts.uncovered.update(uncovered)
            words = [word for word in tree.words() if any(map(str.isalpha, word))]
            counts.add("words", len(words), sentence)
            counts.add("foreign", sum(not self.scheme.is_in_script(word) for word in words), sentence)
            return replace(sentence, tree=tree, dependencies=None)
        sentence.require(PHRASE_STRUCTURE, "this scheme converts phrase structure, and this is a dependency tree")
        assert self.view is not None
        phrases = (node.label for node in sentence.tree.walk() if node.kind is PHRASE)
        counts.add("functions", any(map(self.view.functions, phrases)), sentence)
        counts.add("guessed", "tagsets" in self.scheme.definition, sentence)
        arcs = self.scheme(sentence.tree, self.view)
        if not arcs.tokens:
            return replace(sentence, tree=None)
        name = " ".join((sentence.identifier or "").split()) or sentence.number
        text = " ".join(" ".join(token.form for token in arcs.tokens).split())
        arcs = replace(arcs, other_lines=((0, f"# sent_id = {name}"), (0, f"# text = {text}")))
        return replace(sentence, tree=to_phrases(arcs), dependencies=arcs)


def conversion_of(
    sentences: Iterator[Sentence], name: PathLike, tagset: PathLike | Tagset | None, features: bool
) -> tuple[Conversion, Iterator[Sentence]]:
    """Also all the sentences again."""
    scheme = None if name == BY_TAGSET else load_scheme(name)
    if isinstance(scheme, PhraseScheme):
        return Conversion(scheme, None, features), sentences
    view, sentences = choose_view(sentences, tagset)
    if not view.tagset.has_head_rules:
        raise PgsolverError(
            f"the tagset {view.tagset.name} has no head rules, which dependencies need: name one that has with --tagset"
        )
    return Conversion(scheme or scheme_for(view.tagset.name), view, features), sentences
