"""Whatever a caller offers as trees, as one stream of numbered sentences."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from pgsolver.errors import PgsolverError
from pgsolver.formats.labels.tagsets import guess_tagset, load_tagset
from pgsolver.formats.output import PathLike
from pgsolver.formats.treebanks.nltk_trees import from_nltk, is_nltk_tree
from pgsolver.formats.treebanks.reading import Watch, read_sentences
from pgsolver.trees.labels.tagset import Tagset
from pgsolver.trees.sentence import Sentence, copied
from pgsolver.trees.tree import Tree
from pgsolver.trees.view import View

# Paths, trees (ours or NLTK's) or sentences: one of them, or any iterable of them.
Trees = PathLike | Tree | Sentence | Iterable[Any]

_SAMPLE = 100


def read(
    *paths: PathLike, format: str | None = None, encoding: str | None = None, skip_bad: bool = False
) -> Iterator[Sentence]:
    """Stream the sentences of files and folders (``-`` is standard input), whose format is detected."""
    return read_sentences(paths, format=format, encoding=encoding, skip_bad=skip_bad)


def sentences_of(trees: Trees, watch: Watch = None) -> Iterator[Sentence]:
    """Sentences keep their numbers; trees and the contents of files are numbered as they come."""
    single = isinstance(trees, str | os.PathLike | Tree | Sentence) or is_nltk_tree(trees)
    number = 0
    for item in [trees] if single or not isinstance(trees, Iterable) else trees:
        if isinstance(item, Sentence):
            number = item.number
            yield item
        elif isinstance(item, str | os.PathLike):
            for sentence in read_sentences([item], watch=watch):
                number += 1
                yield sentence if sentence.number == number else copied(sentence, Sentence, number=number)
        elif item is None or isinstance(item, Tree) or is_nltk_tree(item):
            number += 1
            yield Sentence(item if item is None or isinstance(item, Tree) else from_nltk(item), number)
        else:
            raise PgsolverError(f"expected a path, a tree or a sentence, not {type(item).__name__}")


def numbered(sentences: Iterable[Sentence], number: int | str) -> Sentence:
    """By its number; or by the name that its file gives it, which counts first unless it is all digits."""
    last, named = 0, None
    for sentence in sentences:
        if str(sentence.number) == str(number) or (sentence.identifier == number and not str(number).isdecimal()):
            return sentence
        last, named = sentence.number, sentence if sentence.identifier == number and not named else named
    if named:
        return named
    if not str(number).isdecimal():
        raise PgsolverError(f"no sentence has the identifier {number!r}; give its sent_id, or its number from 1")
    raise PgsolverError(f"there is no sentence {number}: sentences count from 1, and the last is {last}")


def choose_view(
    sentences: Iterator[Sentence],
    tagset: PathLike | Tagset | None,
    granularity: str = "default",
    keep_empty: bool = False,
) -> tuple[View, Iterator[Sentence]]:
    """The view asked for, with the tagset guessed from the first sentences if need be; and all the sentences again."""
    if tagset is None:
        sample = list(islice(sentences, _SAMPLE))
        tagset = guess_tagset([sentence.tree for sentence in sample if sentence.tree])
        sentences = chain(sample, sentences)
    elif not isinstance(tagset, Tagset):
        tagset = load_tagset(os.fspath(tagset))
    return View(tagset, tagset.check_granularity(granularity), keep_empty), sentences
