"""Text to tokens and words, cut as a treebank cuts them.

The shared tagger classifies the place after each character: inside a word, between two words of one token, or between
tokens. A token that is no mere row of its words, such as French ``du``, is expanded if its context says so.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, combinations, pairwise
from typing import Self

import numpy as np

from pgsolver.sources.arrays import section, under
from pgsolver.sources.interface import Parameters
from pgsolver.sources.morphology.affixes import AffixChange, change_between
from pgsolver.sources.morphology.boundaries import LEXICAL, BoundaryFeatures, outline
from pgsolver.sources.morphology.lexicon import Lexicon
from pgsolver.sources.morphology.tagging import WordTagger
from pgsolver.sources.tagger.model import Examples, Parts, Weights, classify, fit
from pgsolver.trees.dependencies import DependencyTree
from pgsolver.trees.spelling import fold, fold_text, key_of, with_case_of
from pgsolver.trees.surface import Written, written
from pgsolver.trees.whole_words import chunks_of

_LONGEST_RUN = 20_000  # A longer run without a space is data, and not words of any language.
_INSIDE, _WORD_END, _TOKEN_END = range(3)
_PLACES, _CHOICES = Parts.of([["inside"], ["end", "word"], ["end", "token"]]), Parts.whole(2)
_CHUNK, _SPACE = re.compile(r"\S+"), re.compile(r"\s*")
_DIGIT_GROUP = re.compile(r"(?<![0-9]{3})[0-9][ \xa0\u202f][0-9]{3}(?![0-9])")  # French writes 80 000 as one word.
_FOLDS = 5
_MOST_REPEATS = 2  # A common word teaches no more than this many times in each fold.
_LONGEST_FUSED = 20


class Segmenter:
    def __init__(self, parameters: Parameters, tagger: WordTagger) -> None:
        self.parameters, self._tagger = parameters, tagger
        values, arrays = parameters
        self._features = BoundaryFeatures(partial(_word_class, values["classes"], tagger.lexicon), tagger.lexicon)
        self._boundaries = Weights.unpacked(section("boundaries", arrays), _PLACES.size)
        self._expanding = Weights.unpacked(section("expanding", arrays), _CHOICES.size)
        self.expansions = {token: tuple(words) for token, words in values["expansions"].items()}
        self._changes = {key: AffixChange(*change) for key, change in values["changes"].items()}
        self._groups_digits = bool(values["groups_digits"])
        self._cuts = lru_cache(1 << 16)(self._find_cuts)

    @classmethod
    def train(cls, treebank: Sequence[DependencyTree], tagger: WordTagger, seed: int) -> Self:
        sentences = list(map(written, treebank))
        examples = _boundary_examples(treebank, sentences, tagger.lexicon)
        fused: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        changes: defaultdict[str, Counter[AffixChange]] = defaultdict(Counter)
        for token in (token for tokens in sentences for token in tokens if len(token.words) > 1):
            if pieces := _pieces(token):
                for rank, (piece, word) in enumerate(zip(pieces, token.words, strict=True)):
                    for key in _change_keys(piece.lower(), rank, len(pieces)):
                        changes[key][change_between(piece.lower(), key_of(word))] += 1
            else:
                fused[key_of(token.text)][tuple(word.lower() for word in token.words)] += 1
        usual = {key: counts.most_common(1)[0][0] for key, counts in sorted(changes.items())}
        values = {
            "groups_digits": any(_DIGIT_GROUP.search(token.text) for tokens in sentences for token in tokens),
            "classes": _usual_classes(treebank),
            "expansions": {token: list(counts.most_common(1)[0][0]) for token, counts in sorted(fused.items())},
            "changes": {key: list(change) for key, change in usual.items()} if any(map(any, usual.values())) else {},
        }
        arrays = under("boundaries", fit(examples, _PLACES, seed).packed())
        arrays |= under("expanding", fit(_expansion_examples(sentences, fused, tagger), _CHOICES, seed).packed())
        return cls(Parameters(values, arrays), tagger)

    def segment(self, text: str) -> list[Written]:
        """The tokens keep every character as it was typed."""
        chunks = list(chunks_of(text))
        outlines = [outline(fold(text[start:end])) for start, end, _ in chunks[1:]]
        ends: dict[int, int] = {}
        for (start, end, is_whole), following in zip(chunks, [*outlines, ""], strict=False):
            ends |= {start + at: kind for at, kind in (() if is_whole else self._cuts(text[start:end], following))}
            ends[end] = _TOKEN_END
            if self._groups_digits and _DIGIT_GROUP.match(text, end - 1):
                del ends[end]
        tokens, pieces, start = [], [], 0
        for end, kind in sorted(ends.items()):
            pieces.append(text[start:end].lstrip())
            start = end
            if kind == _TOKEN_END:
                tokens.append(Written("".join(pieces), self._restored(pieces), _SPACE.match(text, end)[0]))  # type: ignore[index]
                pieces = []
        return self._expanded(tokens)

    def _find_cuts(self, chunk: str, following: str) -> list[tuple[int, int]]:
        """Where the words of a run end. Vowels and other marks stay with the letter before them."""
        letters = [fold_text(character) for character in chunk] if len(chunk) <= _LONGEST_RUN else []
        if not any(letters):
            return [(len(chunk), _TOKEN_END)]
        keys = np.array(self._features("".join(letters), following), np.uint32)
        probabilities = classify(keys, self._boundaries, _PLACES)
        kinds = np.where(probabilities[:, _INSIDE] > 0.5, _INSIDE, 1 + probabilities[:, 1:].argmax(axis=1)).tolist()
        ends = {done: at for at, done in enumerate(accumulate(map(len, letters)), 1) if done}
        return [(at, kinds[done - 1]) for done, at in ends.items() if kinds[done - 1]]

    def _restored(self, pieces: list[str]) -> tuple[str, ...]:
        """A word may change its spelling beside a clitic, as the Arabic ta marbuta does."""
        if len(pieces) == 1 or not self._changes:
            return tuple(pieces)
        words = []
        for rank, piece in enumerate(pieces):
            keys = _change_keys(key_of(piece), rank, len(pieces))
            changes = [self._changes[key] for key in keys if key in self._changes]
            usable = changes[:1] if keys[0] in self._changes else [change for change in changes if any(change)]
            changed = usable[0].apply(key_of(piece)) if usable and any(usable[0]) else None
            words.append(with_case_of(piece, changed) if changed else piece)
        return tuple(words)

    def _expanded(self, tokens: list[Written]) -> list[Written]:
        if places := [at for at, token in enumerate(tokens) if key_of(token.text) in self.expansions]:
            keys = self._tagger.features([fold(token.text) for token in tokens])[places]
            for at, probability in zip(places, classify(keys, self._expanding, _CHOICES)[:, 1].tolist(), strict=True):
                if probability >= 0.5:
                    first, *others = self.expansions[key_of(tokens[at].text)]
                    tokens[at] = tokens[at]._replace(words=(with_case_of(tokens[at].text, first), *others))
        return tokens


def _usual_classes(treebank: Iterable[DependencyTree]) -> dict[str, str]:
    counts = Counter((key_of(token.form), token.upos) for tree in treebank for token in tree.tokens)
    return dict(sorted(dict(pair for pair, _ in reversed(counts.most_common())).items()))


def _word_class(classes: dict[str, str], lexicon: Lexicon, word: str) -> str:
    return classes.get(word) or lexicon.listed_as(word).partition(" ")[0]


def _change_keys(piece: str, rank: int, count: int) -> list[str]:
    """The whole piece, and then its ends, each with its place in the token."""
    place = f"{rank == 0:d}{rank == count - 1:d}"
    return [f"{place} {piece}", f"{place}<{piece[:2]}", f"{place}>{piece[-1:]}"]


def _pieces(token: Written) -> list[str]:
    """The part of a folded token that stands for each word, if each differs from its word by a letter at most."""
    text, words = fold(token.text), [key_of(word) for word in token.words]
    if len(words) == 1:
        return [text]
    cuts: Iterable[Sequence[int]] = [list(accumulate(map(len, words[:-1])))]
    if "".join(words) != text.lower():
        cuts = combinations(range(1, len(text)), len(words) - 1) if len(text) <= _LONGEST_FUSED else []
    options = []
    for each in cuts:
        pieces = [text[start:end] for start, end in pairwise([0, *each, len(text)])]
        changes = [change_between(piece.lower(), word) for piece, word in zip(pieces, words, strict=True)]
        lost = [len(change.old_prefix + change.old_suffix) for change in changes]
        gained = [len(change.new_prefix + change.new_suffix) for change in changes]
        if max(lost + gained) <= 1 and all(len(piece) > size for piece, size in zip(pieces, lost, strict=True)):
            options.append((sum(lost + gained), pieces))
    return min(options)[1] if options else []


def _chunks(tokens: list[Written]) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """Each folded run without spaces, the outline of the next, and the kind of the place after each character."""
    text = ""
    kinds: list[int] = []
    for token in tokens:
        for piece in _pieces(token) or [fold(token.text)]:
            text += piece
            kinds += [_INSIDE] * (len(piece) - 1) + [_WORD_END]
        kinds[-1] = _TOKEN_END
        text += token.after
        kinds += [_INSIDE] * len(token.after)
    chunks = list(_CHUNK.finditer(text))
    for chunk, following in zip(chunks, [*(outline(each[0]) for each in chunks[1:]), ""], strict=False):
        yield chunk[0], following, tuple(kinds[chunk.start() : chunk.end()])


def _boundary_examples(
    treebank: Sequence[DependencyTree], sentences: list[list[Written]], lexicon: Lexicon
) -> Examples:
    """Each fold is seen with the words of the others, so that it has as many unknown words as new text."""
    blocks, frequencies = [], []
    kinds: list[int] = []
    for first, last in pairwise(len(sentences) * edge // _FOLDS for edge in range(_FOLDS + 1)):
        classes = _usual_classes([*treebank[:first], *treebank[last:]])
        features = BoundaryFeatures(partial(_word_class, classes, lexicon), lexicon)
        counts = Counter(chunk for tokens in sentences[first:last] for chunk in _chunks(tokens))
        for (chunk, following, own), count in counts.items():
            repeats = min(count, _MOST_REPEATS)
            blocks += [np.array(features(chunk, following), np.uint32)] * repeats
            kinds += own * repeats
            frequencies += [count] * (len(own) * repeats)
    return Examples(np.vstack(blocks), np.array(kinds, np.int32), np.array(frequencies, float), LEXICAL)


def _expansion_examples(sentences: list[list[Written]], fused: Iterable[str], tagger: WordTagger) -> Examples:
    known, blocks, expanded = set(fused), [tagger.features([""])], [False]  # One example is there whatever happens.
    for tokens in sentences:
        if places := [at for at, token in enumerate(tokens) if key_of(token.text) in known]:
            blocks.append(tagger.features([fold(token.text) for token in tokens])[places])
            expanded += [len(tokens[at].words) > 1 for at in places]
    return Examples(np.vstack(blocks), np.array(expanded, np.int32), np.full(len(expanded), np.inf), 0)
