"""What the readers of trees share: the entries they yield, their limits, and a window on streamed text."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.decoding import MAX_CHARACTERS
from pgsolver.formats.safe_xml import Element
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

T = TypeVar("T")

# A reader yields an error, without raising it, in the place of a broken tree that it can read past.
Entry = Sentence | PgsolverError
Block = list[tuple[int, str]]

MAX_WORDS = 20_000
MAX_LEVELS = 10_000
MAX_LINES = 5 * MAX_WORDS  # A sentence in columns also has lines for comments, tokens and phrases.
TOO_LONG = f"the sentence has more than {MAX_WORDS:,} words, which is the limit"
TOO_DEEP = f"the tree has more than {MAX_LEVELS:,} levels, which is the limit"
TOO_LARGE = f"the sentence takes more than {MAX_CHARACTERS:,} characters, which is the limit"


def entry(build: Callable[[T], Tree | None], source: T, file: str, line: int, identifier: str | None = None) -> Entry:
    """The sentence that ``build(source)`` gives, or its error, placed where the tree starts."""
    try:
        return Sentence(build(source), 1, file, line, identifier)
    except PgsolverError as error:
        return PgsolverError(
            error.cause + (f" (line {error.line})" if error.line not in (None, line) else ""), file, line
        )


def skipped(error: PgsolverError, number: int, skip_bad: bool) -> Sentence:
    """The sentence without a tree that takes the place of a broken one. Without `skip_bad`, the error is raised."""
    if not skip_bad:
        raise error
    warn(f"{error}; sentence {number} is skipped")
    return Sentence(None, number, error.file, error.line)


def build_tree(root: T, below: Callable[[T], Iterable[T]], make: Callable[[T, list[Tree]], Tree]) -> Tree:
    """Turn any nested structure into a tree, from the words up and within the limits."""
    stack: list[tuple[T, Iterator[T], list[Tree]]] = [(root, iter(below(root)), [])]
    words = 0
    while True:
        node, pending, children = stack[-1]
        for child in pending:
            stack.append((child, iter(below(child)), []))
            break
        else:
            tree = make(node, children)
            if isinstance(node, Element):
                node.tree = tree
            words += not children
            stack.pop()
            if words > MAX_WORDS:
                raise PgsolverError(TOO_LONG)
            if not stack:
                return tree
            stack[-1][2].append(tree)
        if len(stack) > MAX_LEVELS + 1:
            raise PgsolverError(TOO_DEEP)


def line_blocks(lines: Iterable[str], is_whole: Callable[[Block], bool] = bool) -> Iterator[Block]:
    """The numbered lines between blank ones. A block that is not whole goes on past a blank line.

    Of a block that is too long for any sentence, only enough is kept to tell so.
    """
    block: Block = []
    for number, line in enumerate(lines, 1):
        line = line.lstrip(" \t\ufeff").rstrip("\r\n")  # Files joined end to end keep their byte-order marks.
        if len(block) > MAX_LINES:  # It has been yielded, so the rest of it is passed over.
            if not line.strip():
                block = []
        elif line.strip():
            block.append((number, line))
            if len(block) > MAX_LINES:
                yield block
        elif block and is_whole(block):
            yield block
            block = []
    if 0 < len(block) <= MAX_LINES:
        yield block


def required(element: Element, name: str) -> str:
    """An attribute that must be there, and not empty."""
    if value := element.attributes.get(name):
        return value
    raise PgsolverError(f"<{element.tag}> has no {name}", line=element.line)


def shown(text: str) -> str:
    """A piece of the input, short and harmless enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


class Window:
    """The part of a stream that a reader is at: ``text[position]`` is the next character, and lies on `line`."""

    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = iter(chunks)
        self.text = ""
        self.position = 0
        self.line = 1
        self.ended = False

    def fill(self, size: int) -> bool:
        """Have `size` characters ahead, or all that are left; false when none is."""
        ahead = len(self.text) - self.position
        if ahead < size and not self.ended:
            kept = min(self.position, 1)  # the character before tells whether a line starts here
            parts = [self.text[self.position - kept :]]
            for chunk in self._chunks:
                parts.append(chunk)
                ahead += len(chunk)
                if ahead >= size:
                    break
            else:
                self.ended = True
            self.text, self.position = "".join(parts), kept
        return ahead > 0

    def widen(self) -> bool:
        """Look further ahead; false if the stream has ended or the limit is reached."""
        ahead = len(self.text) - self.position
        return not self.ended and ahead < MAX_CHARACTERS and self.fill(min(4 * ahead + 1, MAX_CHARACTERS))

    def advance(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position
