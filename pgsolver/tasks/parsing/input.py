"""What there is to parse: lines of text, CoNLL-U sentences, or the trees of other parsers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice, zip_longest
from typing import Literal, NamedTuple

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import read_lines, source_name
from pgsolver.formats.output import PathLike
from pgsolver.formats.text.tagged import read_tagged, split_tokens
from pgsolver.formats.text.tokeniser import Tokeniser
from pgsolver.formats.treebanks.conllu import is_conllu, read_conllu
from pgsolver.formats.treebanks.discontinuity import without_crossings
from pgsolver.tasks.evaluation.alignment import same_word
from pgsolver.trees.dependencies import DependencyTree, Token
from pgsolver.trees.kinds import PHRASE_STRUCTURE
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

Form = Literal["raw", "tokenized", "tagged"]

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
    return (Text(read_lines(path, encoding), source_name(path)) for path in paths)


def text_items(texts: Iterable[Text], form: Form, tokeniser: Tokeniser | None, split: bool) -> Iterator[Item]:
    """One item a line, or with `split` one a sentence. Only raw text needs the `tokeniser`."""
    numbers = count(1)
    for text in texts:
        sample, lines = _sampled(text.lines)
        if is_conllu(sample):
            cause = "this is CoNLL-U, and the model parses text: `pgsolver convert --to text` gives its words"
            raise PgsolverError(cause, text.file)
        if sample.lstrip().startswith(("((", "( (", "(TOP", "(ROOT", "<?xml")):
            warn(f"{text.file or 'the text'} seems to hold trees, not text; `convert --to text` gives their words")
        for row, line in enumerate(lines, 1):
            tags = None
            if form == "tagged":
                tagged = read_tagged(line, text.file, row)
                sentences, tags = [[word for word, _ in tagged]], [choices for _, choices in tagged]
            else:
                sentences = tokeniser.sentences(line) if tokeniser and form == "raw" else [split_tokens(line)]
            for group in [[sentence] for sentence in sentences] if split else [sentences]:
                words: list[str] = []
                starts = []
                for sentence in group:
                    starts.append(len(words))
                    words += sentence
                yield Item(Sentence(None, next(numbers), text.file, row), words, tags, starts[1:])


def dependency_items(texts: Iterable[Text], form: Form) -> Iterator[Item]:
    """The sentences of CoNLL-U, or lines of words with their universal tags."""
    sentences = (sentence for text in texts for sentence in (_tagged if form == "tagged" else _conllu)(text))
    for number, sentence in enumerate(sentences, 1):
        words = [token.form for token in sentence.dependencies.tokens] if sentence.dependencies else []
        yield Item(replace(sentence, tree=None, number=number), words)


def _conllu(text: Text) -> Iterator[Sentence]:
    sample, lines = _sampled(text.lines)
    if sample.strip() and not is_conllu(sample):
        cause = "a dependency model needs tagged words: give it CoNLL-U, or word/UPOS with --tagged"
        raise PgsolverError(cause, text.file, 1 if text.file else None)
    for sentence in read_conllu(lines, text.file):
        if isinstance(sentence, PgsolverError):
            raise sentence
        yield sentence


def _tagged(text: Text) -> Iterator[Sentence]:
    for row, line in enumerate(text.lines, 1):
        tagged = read_tagged(line, text.file, row)
        if any(len(tags) > 1 for _, tags in tagged):
            raise PgsolverError("a dependency model takes one tag a word", text.file, row)
        if tokens := tuple(Token(word, upos=tags[0]) for word, tags in tagged):
            yield Sentence(None, row, text.file, row, dependencies=DependencyTree(tokens))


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
