"""One pass of a query over a corpus."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TextIO, get_args

from pgsolver.errors import PgsolverError
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.discontinuity import Discontinuities
from pgsolver.formats.treebanks.excerpts import write_as_filed
from pgsolver.formats.treebanks.writing import Rendered, render_sentences, write_rendered
from pgsolver.grammar.productions import head_finder
from pgsolver.tasks.characterize import Checker, GrammarLike, MappingLike
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.tasks.search.attributes import misc_names
from pgsolver.tasks.search.grouping import Key, Setting
from pgsolver.tasks.search.labels import Label, Names
from pgsolver.tasks.search.matches import Group, Hit, Match, Matches, Values, Verdict
from pgsolver.tasks.search.property_query import PropertyQuery
from pgsolver.tasks.search.xpath_query import XPathQuery
from pgsolver.tasks.verdict_counts import Tally
from pgsolver.tasks.workers.dispatch import Jobs, map_batches, remembered
from pgsolver.trees.concordance import concordance_line
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence


def find(
    query: str,
    trees: Trees,
    *,
    xpath: bool = False,
    verdict: Verdict | None = None,
    by: str | Iterable[str] = (),
    top: int | None = None,
    grammar: GrammarLike | None = None,
    mapping: MappingLike = None,
    tagset: PathLike | Tagset | None = None,
    granularity: str | None = None,
    jobs: Jobs = 1,
) -> Matches:
    """The phrases on which a property such as ``NP: DT < NN`` is pertinent, or else what an XPath selects.

    `verdict` keeps the "satisfied" or the "violated" ones, and `by` counts them by ``lemma``, ``nsubj.number`` and the
    like. All are counted, and the first `top` are listed. A `grammar` lends its labels, and to XPath its verdicts.
    """
    search = Search(
        query, trees, xpath=xpath, verdict=verdict, by=by, top=top, grammar=grammar, mapping=mapping, tagset=tagset,
        granularity=granularity, jobs=jobs,
    )  # fmt: skip
    return search.result(tuple(search.matches()))


@dataclass
class _Counts:
    """They add up across batches."""

    verdicts: Counter[Verdict | None] = field(default_factory=Counter)
    groups: Counter[tuple[Values, Verdict | None]] = field(default_factory=Counter)
    properties: Counter[tuple[int, bool]] = field(default_factory=Counter)
    labels: set[Label] = field(default_factory=set)
    misc: set[str] = field(default_factory=set)

    def update(self, other: "_Counts") -> None:
        for name, counts in vars(other).items():
            getattr(self, name).update(counts)


@dataclass(frozen=True)
class _Searcher:
    query: PropertyQuery | XPathQuery
    names: Names
    verdict: Verdict | None
    keys: Sequence[Key]
    top: int | None

    def __call__(self, sentences: list[Sentence]) -> tuple[list[Match], list[bool], _Counts]:
        """The first matches, and whether each sentence has any."""
        counts, matches, matching = _Counts(), list[Match](), []
        tags, phrases, found = list[str](), list[str](), list[Hit]()
        for sentence, (tree, hits) in zip(sentences, self.query.hits(sentences), strict=True):
            tags += [word.source.label for word in tree.words]
            phrases += [phrase.source.label for phrase in tree.phrases]
            found += hits
            wanted = [hit for hit in hits if self.verdict in (None, hit.verdict)]
            matching.append(bool(wanted))
            if not wanted:
                continue
            setting = Setting(sentence, [word.source.word or "" for word in tree.words], head_finder(self.names.view))
            for hit in wanted:
                values = tuple([key.value(hit, setting, self.names) for key in self.keys])
                counts.groups[values, hit.verdict] += 1
                if self.top is None or len(matches) < self.top:
                    matches.append(self._match(hit, values, setting))
        counts.labels = {(tag, False) for tag in set(tags)} | {(label, True) for label in set(phrases)}
        counts.misc = misc_names(sentences)
        counts.verdicts.update([hit.verdict for hit in found])
        counts.properties.update([each for hit in found for each in hit.properties])
        return matches, matching, counts

    def _match(self, hit: Hit, values: Values, setting: Setting) -> Match:
        node, sentence, words = hit.node, setting.sentence, setting.words
        start, end = (node.start, node.end) if node else (0, len(words))
        return Match(
            sentence.number, sentence.identifier, sentence.address, (start, end),
            self.names.view.category(node) if node else "", hit.verdict, " ".join(words[start:end]),
            concordance_line(words, node, hit.concerned), values, hit.value,
        )  # fmt: skip


class Search:
    """Go through `matches` or `sentences`, and then ask for the `result`."""

    def __init__(
        self,
        text: str,
        trees: Trees,
        *,
        xpath: bool,
        verdict: Verdict | None,
        by: str | Iterable[str],
        top: int | None,
        grammar: GrammarLike | None,
        mapping: MappingLike,
        tagset: PathLike | Tagset | None,
        granularity: str | None,
        jobs: Jobs,
    ) -> None:
        if verdict not in (None, *get_args(Verdict)):
            raise PgsolverError(f"the verdict is 'satisfied' or 'violated', not {verdict!r}")
        if top is not None and top < 0:
            raise PgsolverError(f"the number of matches to list cannot be {top}")
        if grammar is None and (mapping is not None or (xpath and verdict)):
            needing = "XPath has no verdicts" if mapping is None else "a mapping leads nowhere"
            raise PgsolverError(f"without a grammar, {needing}: name one with -g")
        if grammar is not None and (tagset is not None or granularity is not None):
            raise PgsolverError("a grammar has its own tagset and granularity, so give either it or them")
        self.by = (by,) if isinstance(by, str) else tuple(by)
        self._text, self._jobs, self._counts = text, jobs, _Counts()
        self._read = self._matching = 0
        keys, checker = [Key(each) for each in self.by], None if grammar is None else Checker(grammar, mapping)
        if checker is None:
            view, self._sentences = choose_view(sentences_of(trees), tagset, granularity or "default")
        else:
            view, self._sentences = checker.view, sentences_of(trees)
        names = Names(view, exact=checker is not None or granularity is not None)
        self.query = XPathQuery(text, names, checker) if xpath else PropertyQuery(text, names)
        self._searcher = _Searcher(self.query, names, verdict, keys, top)

    def matches(self) -> Iterator[Match]:
        room = self._searcher.top
        for matches, _ in self._batches(self._sentences):
            yield from matches[:room]
            room = room and max(room - len(matches), 0)

    def sentences(self) -> Iterator[Sentence]:
        """Those that have a match."""
        sent: deque[Sentence] = deque()
        for _, matching in self._batches(remembered(self._sentences, sent)):
            yield from compress([sent.popleft() for _ in matching], matching)

    def write_trees(
        self, stream: TextIO, to: str | None, most: int | None, encoding: str | None, inputs: Sequence[PathLike]
    ) -> None:
        """The first sentences with a match: in a format, in that of their file, or for "query" as XPath sees them."""
        sentences = (each for rank, each in enumerate(self.sentences()) if most is None or rank < most)
        if to is None:
            write_as_filed(sentences, stream, encoding, inputs)
        elif to == "query" and isinstance(self.query, XPathQuery):
            write_rendered((Rendered(self.query.xml(each), 1, Discontinuities()) for each in sentences), stream, "xml")
        else:
            write_rendered((render_sentences(to, [each]) for each in sentences), stream, to)

    def _batches(self, sentences: Iterable[Sentence]) -> Iterator[tuple[list[Match], list[bool]]]:
        for matches, matching, counts in map_batches(self._searcher, sentences, self._jobs):
            self._counts.update(counts)
            self._read += len(matching)
            self._matching += sum(matching)
            yield matches, matching
        names = replace(self._searcher.names, misc=frozenset(self._counts.misc))
        self.query.warn_of_unknown(self._counts.labels, names)
        for key in self._searcher.keys:
            key.warn_of_unknown(self._counts.labels, names)

    def result(self, matches: tuple[Match, ...] = ()) -> Matches:
        counts, properties = self._counts, self.query.properties
        sizes = Counter[Values]()
        for (values, _), count in counts.groups.items():
            sizes[values] += count
        groups = [
            Group(values, count, counts.groups[values, "satisfied"], counts.groups[values, "violated"])
            for values, count in sizes.most_common()
        ]
        judged = (counts.verdicts.total(), counts.verdicts["satisfied"], counts.verdicts["violated"])
        pertinent, satisfied, violated = judged if properties else (None, None, None)
        tallies = {
            prop: Tally(counts.properties[rank, False] + counts.properties[rank, True], counts.properties[rank, True])
            for rank, prop in enumerate(properties)
        }
        return Matches(
            self._text, self._searcher.verdict, sizes.total(), self._read, self._matching, pertinent, satisfied,
            violated, self.by, tallies, tuple(groups) if self.by else (), matches,
        )  # fmt: skip
