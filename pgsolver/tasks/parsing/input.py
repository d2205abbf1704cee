"""What there is to parse: lines of text, CoNLL-U sentences, or the trees of other parsers."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice, pairwise, zip_longest
from typing import Literal, NamedTuple

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import read_lines, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.text.tagged import read_tagged, split_tokens
from pgsolver.formats.text.tokeniser import sentence_starts
from pgsolver.formats.treebanks.conllu import is_conllu, read_conllu
from pgsolver.formats.treebanks.discontinuity import without_crossings
from pgsolver.formats.treebanks.entries import MAX_WORDS, TOO_LONG
from pgsolver.tasks.evaluation.alignment import same_word
from pgsolver.trees.dependencies import without_derived
from pgsolver.trees.kinds import PHRASE_STRUCTURE
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.spelling import COLOUR_CODE
from pgsolver.trees.surface import Written, unparsed
from pgsolver.trees.tree import Tree
from pgsolver.trees.whole_words import STOPS

Form = Literal["raw", "tokenized", "tagged"]
Segment = Callable[[str], list[Written]]
Sentences = Callable[[str], list[list[str]]]  # This gives the words of each sentence of a line.

_STOP, _WORD = re.compile(rf"[{STOPS}](?!\w)"), re.compile(r"[^\s,;،؛]+")
_SAMPLE = 50  # lines that tell what a file holds


class Text(NamedTuple):
    lines: Iterable[str]
    file: str | None = None


@dataclass(frozen=True, slots=True)
class Item:
    """The words that get one tree.

    `breaks` are the words that start a further sentence; `rivals` are other parsers' trees.
    """

    place: Sentence  # its number and address, and its tokens if it is a dependency sentence
    words: Sequence[str]
    tags: Sequence[Sequence[str]] | None = None
    breaks: Sequence[int] = ()
    rivals: Sequence[Tree] = ()


def text_files(paths: Iterable[PathLike], encoding: str | None = None) -> Iterator[Text]:
    return (Text(_bounded(read_lines(path, encoding), source_name(path)), source_name(path)) for path in paths)


def _bounded(lines: Iterable[str], file: str) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        refuse_endless(line, file, number)
        yield line


def refuse_endless(text: str, file: str | None, line: int) -> None:
    """Refuse a sentence that is far too long, before any time is spent on its words."""
    runs = (run for run in _STOP.split(text) if len(run) > MAX_WORDS) if len(text) > MAX_WORDS else ()
    if any(next(islice(_WORD.finditer(run), MAX_WORDS, None), None) for run in runs):
        raise PgsolverError(f"{TOO_LONG}, and no full stop divides them", file, line)


def text_items(texts: Iterable[Text], form: Form, tokeniser: Sentences | None, split: bool) -> Iterator[Item]:
    """One item a line, or with `split` one a sentence. Only raw text needs the `tokeniser`."""
    numbers = count(1)
    for text in texts:
        sample, lines = _sampled(text.lines)
        if is_conllu(sample):
            cause = "this is CoNLL-U, and the model parses text: `pgsolver convert --to text` gives its words"
            raise PgsolverError(cause, text.file)
        _warn_of_trees(sample, text.file)
        for row, line in enumerate(lines, 1):
            tags = None
            if not split:
                _check_length(len(line.split()), text.file, row, split)
            if form == "tagged":
                tagged = read_tagged(line, text.file, row)
                sentences, tags = [[word for word, _ in tagged]], [choices for _, choices in tagged]
            else:
                sentences = tokeniser(line) if tokeniser and form == "raw" else [split_tokens(line)]
            for group in [[sentence] for sentence in sentences] if split else [sentences]:
                words: list[str] = []
                starts = []
                for sentence in group:
                    starts.append(len(words))
                    words += sentence
                _check_length(len(words), text.file, row, split)
                yield Item(Sentence(None, next(numbers), text.file, row), words, tags, starts[1:])


def _check_length(words: int, file: str | None, line: int, split: bool) -> None:
    if words > MAX_WORDS:
        raise PgsolverError(TOO_LONG + "; if the line holds many sentences, pass --split" * (not split), file, line)


def dependency_items(texts: Iterable[Text], form: Form, segment: Segment, split: bool) -> Iterator[Item]:
    """The sentences of CoNLL-U; or those of text, one a line unless it is `split`. A blank line has none."""
    numbers = count(1)
    for text in texts:
        sample, lines = _sampled(text.lines)
        if form != "tagged" and is_conllu(sample):
            sentences = _conllu(lines, text.file, numbers)
        else:
            _warn_of_trees(sample, text.file)
            sentences = _text_sentences(Text(lines, text.file), form, segment, split, numbers)
        for sentence in sentences:
            yield Item(
                sentence, [token.form for token in sentence.dependencies.tokens] if sentence.dependencies else []
            )


def _conllu(lines: Iterable[str], file: str | None, numbers: Iterator[int]) -> Iterator[Sentence]:
    for sentence in read_conllu(lines, file):
        if isinstance(sentence, PgsolverError):
            raise sentence
        assert sentence.dependencies is not None
        tree = without_derived(sentence.dependencies)
        yield Sentence(None, next(numbers), file, sentence.line, sentence.identifier, tree)


def written_sentences(line: str, segment: Segment) -> list[list[Written]]:
    """The tokens of each sentence of a line."""
    tokens = segment(line)
    starts = sentence_starts([token.text for token in tokens])
    return [tokens[start:end] for start, end in pairwise([*starts, len(tokens)])]


def segmented_words(segment: Segment, line: str) -> list[list[str]]:
    """The words of each sentence of a line."""
    sentences = (tokens for tokens, _ in _trees_of(line, "raw", segment, split=True) if tokens)
    return [[word for token in tokens for word in token.words] for tokens in sentences]


def _trees_of(line: str, form: Form, segment: Segment, split: bool) -> list[tuple[list[Written], list[str]]]:
    """The tokens of each sentence of a line, with their parts of speech if it gives them."""
    line = unicodedata.normalize("NFC", COLOUR_CODE.sub("", line))  # CoNLL-U requires it.
    if form == "raw":
        return [(tokens, []) for tokens in (written_sentences(line, segment) if split else [segment(line)])]
    tagged = read_tagged(line) if form == "tagged" else [(word, ("_",)) for word in split_tokens(line)]
    if any(len(tags) > 1 for _, tags in tagged):
        raise PgsolverError("a dependency model takes one tag a word")
    return [([Written(word, (word,)) for word, _ in tagged], [tags[0] for _, tags in tagged])]


def _text_sentences(
    text: Text, form: Form, segment: Segment, split: bool, numbers: Iterator[int]
) -> Iterator[Sentence]:
    for row, line in enumerate(text.lines, 1):
        if not split:
            _check_length(len(line.split()), text.file, row, split)
        try:
            found = [each for each in _trees_of(line, form, segment, split) if each[0]]
        except PgsolverError as error:
            raise PgsolverError(error.cause, text.file, row) from None
        for tokens, tags in found:
            tree = unparsed(tokens, identifier := str(number := next(numbers)))
            _check_length(len(tree.tokens), text.file, row, split)
            if tags:
                tree = replace(
                    tree, tokens=tuple(each._replace(upos=tag) for each, tag in zip(tree.tokens, tags, strict=True))
                )
            yield Sentence(None, number, text.file, row, identifier, tree)


def _warn_of_trees(sample: str, file: str | None) -> None:
    if sample.lstrip().startswith(("((", "( (", "(TOP", "(ROOT", "<?xml")):
        warn(f"{file or 'the text'} seems to hold trees, not text; `convert --to text` gives their words")


def _sampled(lines: Iterable[str]) -> tuple[str, Iterator[str]]:
    """The start of a text, up to its first line that is no comment; and all its lines again."""
    remaining, head = iter(lines), []
    for line in islice(remaining, _SAMPLE):
        head.append(line)
        if line.strip() and not line.startswith("#"):
            break
    return "\n".join(head) + "\n", chain(head, remaining)


def combined_items(items: Iterable[Item] | None, outputs: Sequence[Iterable[Sentence]]) -> Iterator[Item]:
    """Each sentence with the trees that the `outputs` have for it. Without `items`, the words are the trees' own."""
    rows = _rows(outputs)
    if items is None:
        for number, row in enumerate(rows, 1):
            first = next((sentence for sentence in row if sentence.tree), row[0])
            place = replace(first, tree=None, number=number)
            yield _with_rivals(Item(place, first.tree.words() if first.tree else []), row)
        return
    for item, trees in zip_longest(items, rows):
        if item is None or trees is None:
            extra, short = (item.place, "the trees to combine end") if item else (trees[0], "the text ends")
            raise PgsolverError(
                f"sentence {extra.number} has no counterpart: {short} before it", extra.file, extra.line
            )
        yield _with_rivals(item, trees)


def _rows(outputs: Sequence[Iterable[Sentence]]) -> Iterator[tuple[Sentence, ...]]:
    for done, row in enumerate(zip_longest(*outputs)):
        if None in row:
            extra = next(sentence for sentence in row if sentence is not None)
            cause = f"sentence {done + 1} has no counterpart: output {row.index(None) + 1} ends after {done:,}"
            raise PgsolverError(f"{cause}; a failed parse must keep its place, as (())", extra.file, extra.line)
        yield row


def _with_rivals(item: Item, row: Sequence[Sentence]) -> Item:
    """A failed parse abstains."""
    for sentence in row:
        sentence.require(PHRASE_STRUCTURE, "only phrase-structure trees can be combined")
        if sentence.tree is not None:
            _check_words(item, sentence, sentence.tree.words())
    return replace(item, rivals=[without_crossings(sentence.tree) for sentence in row if sentence.tree])


def _check_words(item: Item, sentence: Sentence, words: list[str]) -> None:
    for at, (expected, found) in enumerate(zip_longest(item.words, words), 1):
        if expected != found and (expected is None or found is None or not same_word(expected, found)):
            has, other = ("no more words" if word is None else repr(word) for word in (found, expected))
            cause = f"sentence {item.place.number} has {has} at word {at}, where {item.place.address} has {other}"
            advice = "is a sentence missing, or tokenised otherwise?"
            raise PgsolverError(f"{cause}: {advice}", sentence.file, sentence.line)
