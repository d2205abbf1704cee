"""Which shipped core grammar fits some trees: it has their tagset, and its lexicon knows their words."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats import shipped
from pgsolver.formats.grammars.files import stored_comment, stored_lexicon, stored_view
from pgsolver.formats.labels.mappings import shipped_mapping
from pgsolver.grammar.grammar import caveats
from pgsolver.grammar.lexicon import Lexicon
from pgsolver.tasks.corpus import Trees, choose_view, sentences_of
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.view import View

Given = TypeVar("Given")

_SAMPLE = 100
# In a grammar's own language many nouns may be new, but few articles and prepositions. A kindred one shares only some.
_LEAST_KNOWN, _LEAST_CLOSED_KNOWN = 0.3, 0.7
_COMMON_CLASS = 0.01  # A class with a smaller share of the running words may only seem closed.
_view_of, _lexicon_of = cache(stored_view), cache(stored_lexicon)


class CoreGrammar(NamedTuple):
    """The name of a shipped core grammar, and as much of it as is needed to choose it."""

    name: str
    lexicon: Lexicon
    view: View


def grammar_for(
    trees: Trees,
    grammar: Given | None,
    mapping: object = None,
    say: Callable[[str], None] = warn,
    fallback: Callable[[], Given] | None = None,
) -> tuple[Given | str, Iterator[Sentence]]:
    """The `grammar` if one is given, else the name of the core grammar that fits the trees; and all the sentences.

    It will `say` which grammar it took. If none fits and there is no `fallback`, the error says how to induce one.
    """
    sentences = sentences_of(trees)
    if grammar is not None:
        return grammar, sentences
    if mapping is not None:
        raise PgsolverError("a mapping leads to the tags of some grammar: name that with -g")
    sample = list(islice(sentences, _SAMPLE))
    view, _ = choose_view(iter(sample), None)
    core = fitting_core(view.tagset, sample)
    if core is None and fallback:
        return fallback(), chain(sample, sentences)
    if core is None:
        raise PgsolverError(_advice(view.tagset), sample[0].file if sample else None)
    note = f"Using the shipped grammar {core.name}, which fits these trees; -g names another."
    say(" ".join([note, *caveats(stored_comment(shipped.DATA / f"{core.name}.pg"))]))
    return core.name, chain(sample, sentences)


def fitting_core(tagset: Tagset, sentences: Sequence[Sentence]) -> CoreGrammar | None:
    """Of the core grammars with this tagset, the one that knows most of the words, if it knows enough of them."""
    cores = [CoreGrammar(path.stem, _lexicon_of(path), _view_of(path)) for path in _cores(tagset)]
    shares = [_share_known(core, sentences) for core in cores]
    return cores[shares.index(max(shares))] if cores and max(shares) >= _LEAST_KNOWN else None


def _share_known(core: CoreGrammar, sentences: Sequence[Sentence]) -> float:
    """The share of the words that the lexicon knows; 0 if it lacks too many of those in closed classes.

    A word counts only with its tag, since a large lexicon has met the short words of many languages, as names.
    """
    leaves = (leaf for sentence in sentences if sentence.tree for leaf in core.view.normalise(sentence.tree).words)
    tagged = [(leaf.source.word or "", core.view.category(leaf)) for leaf in leaves]
    # Numbers and punctuation are much the same everywhere.
    known = [(tag, tag in core.lexicon.tags(word)) for word, tag in tagged if any(map(str.isalpha, word))]
    counts = core.lexicon.tag_counts
    common = {tag for tag in core.lexicon.closed_tags if counts[tag] >= _COMMON_CLASS * counts.total()}
    closed = [is_known for tag, is_known in known if tag in common]
    if not known or sum(closed) < _LEAST_CLOSED_KNOWN * len(closed):
        return 0.0
    return sum(is_known for _, is_known in known) / len(known)


def _cores(tagset: Tagset) -> list[Path]:
    return [path for path in sorted(shipped.DATA.glob("*-core.pg")) if _view_of(path).tagset.name == tagset.name]


def _advice(tagset: Tagset) -> str:
    induce = "induce one with `pgsolver induce TREES --core -o my.pg`, and pass -g my.pg"
    if cores := _cores(tagset):
        names = ", ".join(path.stem for path in cores)
        return f"no shipped core grammar fits these trees, whose words are mostly unknown to {names}: {induce}"
    others = []
    for path in sorted(shipped.DATA.glob("*.pg")):
        theirs = _view_of(path).tagset.name
        if theirs == tagset.name:
            others.append(f"-g {path.stem}")
        elif mapping := shipped_mapping(tagset.name, theirs):
            others.append(f"-g {path.stem} --mapping {mapping}")
    instead = f"; or try {' or '.join(others)}" if others else ""
    return f"no shipped core grammar fits these trees, whose tagset looks like {tagset.name}: {induce}{instead}"
