"""What all the latent grammars over one coarse grammar have in common: its rules, and classes of words."""

from collections.abc import Sequence

import numpy as np

from pgsolver.sources.arrays import Indices
from pgsolver.sources.chart.grammar import Grammar
from pgsolver.sources.chart.lexicon import Lexicon
from pgsolver.sources.unknown_words import is_buckwalter, shape

_SUFFIX = 3


class WordClasses:
    """A tree that narrows from a tag to its words: the tag, their shape, their ending, one word.

    Classes are numbered parents first, the tags at the start and the lexicon's entries from `first_entry` on.
    `parent` and `tag` have shape (classes,); a tag's parent is -1.
    """

    def __init__(self, lexicon: Lexicon, tag_count: int) -> None:
        self._buckwalter = is_buckwalter(lexicon.words)
        self._numbers: dict[tuple[int, str], int] = {}
        forms = [self._forms(word) for word in lexicon.words]
        entries = lexicon.entries[:, :2].tolist()
        parents, tags, narrowest = [-1] * tag_count, list(range(tag_count)), []
        for word, tag in entries:
            parent = tag
            for form in forms[word]:
                number = self._numbers.setdefault((tag, form), len(parents))
                if number == len(parents):
                    parents.append(parent)
                    tags.append(tag)
                parent = number
            narrowest.append(parent)
        self.first_entry = len(parents)
        self._entries = {(tag, lexicon.words[word]): number for number, (word, tag) in enumerate(entries, len(parents))}
        self.parent = np.array(parents + narrowest, np.int32)
        self.tag = np.array(tags + [tag for _, tag in entries], np.int32)
        self.entry_counts = lexicon.entries[:, 2]

    def find(self, words: Sequence[str], positions: Indices, tags: Indices) -> Indices:
        """The narrowest class that is known for each of the words at `positions` with its tag."""
        pairs = zip(positions.tolist(), tags.tolist(), strict=True)
        return np.array([self._find(words[position], tag) for position, tag in pairs], np.int32)

    def _find(self, word: str, tag: int) -> int:
        if entry := self._entries.get((tag, word)) or self._entries.get((tag, word.lower())):
            return entry
        by_shape, by_ending = self._forms(word)
        return self._numbers.get((tag, by_ending)) or self._numbers.get((tag, by_shape), tag)

    def _forms(self, word: str) -> tuple[str, str]:
        kind = shape(word, buckwalter=self._buckwalter)
        return kind, f"{kind} {word[-_SUFFIX:]}"


class Backbone:
    """`rules` has rows (parent, left, right). The right child of a chain is `nothing`, one past the last symbol.

    A chain of one symbol is `idle`: it hands its state down unchanged, and has no probability to learn.
    """

    def __init__(self, grammar: Grammar, classes: WordClasses) -> None:
        self.grammar, self.classes = grammar, classes
        self.nothing = len(grammar.symbols)
        self.rules = grammar.rules.copy()
        self.rules[len(grammar.binary) :, 2] = self.nothing
        self.idle = np.array([False] * len(grammar.binary) + [len(chain) == 1 for chain in grammar.chains])
        self.class_symbols = classes.tag + grammar.first_tag
        self.entry_symbols = self.class_symbols[classes.first_entry :]
