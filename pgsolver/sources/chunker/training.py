"""Training the tagger and the chunker on a treebank."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pgsolver.errors import PgsolverError
from pgsolver.sources.chunker.automata import Automaton
from pgsolver.sources.chunker.lexicon import ChunkerLexicon
from pgsolver.sources.chunker.models import SequenceModels
from pgsolver.sources.chunker.ngrams import count_trigrams
from pgsolver.sources.chunker.parser import MODELS, Chunker
from pgsolver.sources.chunker.patterns import Chunk, Matcher, any_sequence_of, compile_patterns
from pgsolver.sources.interface import Progress, no_progress
from pgsolver.trees.chunks import lowest_phrases
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View


@dataclass(frozen=True)
class Settings:
    model: str = field(default="M3", metadata={"help": "M1 (the tagger), M2 (the chunker) or M3 (their intersection)."})
    context: bool = field(default=True, metadata={"help": "Let the lexicon see the neighbouring words."})
    patterns: str = field(
        default="", metadata={"help": "A file of chunk patterns, in place of the treebank's phrases.", "file": True}
    )

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise PgsolverError(f"there is no chunker model {self.model!r}; choose from {', '.join(MODELS)}")


def train(
    trees: Sequence[Tree],
    view: View,
    settings: Settings,
    progress: Progress = no_progress,
    *,
    files: Mapping[str, str] | None = None,
) -> Chunker:
    """``files["patterns"]`` is the text of the file that `settings.patterns` names."""
    words: list[list[str]] = []
    tagged: list[list[str]] = []
    phrases: list[list[tuple[str, int, int]]] = []
    for done, tree in enumerate(trees, 1):
        if (normalised := view.normalise(tree)).words:
            words.append([word.source.word or "" for word in normalised.words])
            tagged.append([word.label for word in normalised.words])
            phrases.append([(node.label, node.start, node.end) for node in lowest_phrases(normalised)])
        progress("Reading the trees", done, len(trees))
    if not words:
        raise PgsolverError("there is no tree to train on")
    tags = sorted({tag for sentence in tagged for tag in sentence})
    numbers = {tag: number for number, tag in enumerate(tags, 1)}
    symbols = [[numbers[tag] for tag in sentence] for sentence in tagged]
    if settings.patterns:
        if "patterns" not in (files or {}):
            raise PgsolverError("the text of the patterns was not given", settings.patterns)
        languages = compile_patterns((files or {})["patterns"], tags, settings.patterns)
        chunks = list(map(Matcher(list(languages.values())).chunks, symbols))
    else:
        languages, chunks = _treebank_chunks(phrases, symbols, len(tags))
    progress("Learning the lexicon", 0, 1)
    lexicon = ChunkerLexicon.train(words, np.concatenate(symbols).astype(np.int32) - 1, len(tags), settings.context)
    progress("Learning the lexicon", 1, 1)
    sequences = _count(symbols, chunks, list(languages.values()), len(tags))
    return Chunker(tags, list(languages), lexicon, sequences, settings.model, bool(settings.patterns))


def _treebank_chunks(
    phrases: list[list[tuple[str, int, int]]], symbols: list[list[int]], tag_count: int
) -> tuple[dict[str, Automaton], list[list[Chunk]]]:
    """A type of chunk may be any sequence of the tags that were seen in it."""
    members: dict[str, set[int]] = {}
    for own, sentence in zip(phrases, symbols, strict=True):
        for label, start, end in own:
            members.setdefault(label, set()).update(sentence[start:end])
    kinds = {label: kind for kind, label in enumerate(sorted(members))}
    languages = {label: any_sequence_of(sorted(members[label]), tag_count) for label in kinds}
    return languages, [[Chunk(kinds[label], start, end) for label, start, end in own] for own in phrases]


def _count(
    symbols: list[list[int]], chunks: list[list[Chunk]], languages: list[Automaton], tag_count: int
) -> SequenceModels:
    inside: list[list[list[int]]] = [[] for _ in languages]
    hybrid = []  # the sentences with one symbol in place of each chunk
    for sentence, own in zip(symbols, chunks, strict=True):
        hybrid.append(list(sentence))
        for kind, start, end in reversed(own):
            inside[kind].append(sentence[start:end])
            hybrid[-1][start:end] = [tag_count + 1 + kind]
    counts = [count_trigrams(sequences) for sequences in inside]
    return SequenceModels(tag_count, count_trigrams(symbols), count_trigrams(hybrid), counts, languages)
