"""Files of bracketed trees, in the dialects of treebanks and parsers, with whatever stands between the trees."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from pgsolver.errors import PgsolverError, warn
from pgsolver.formats.treebanks import bracket_dialects as dialects
from pgsolver.formats.treebanks.bracket_syntax import INVISIBLE, Parsed, parse_carefully, scan_plain
from pgsolver.formats.treebanks.discontinuity import without_crossings
from pgsolver.formats.treebanks.entries import TOO_DEEP, TOO_LARGE, TOO_LONG, Entry, Window, shown
from pgsolver.trees.sentence import Sentence, deferred
from pgsolver.trees.spelling import letters_of
from pgsolver.trees.tree import WRAPPERS, Tree

FAILED_PARSE = "(())"
SKIPPED = "SENTENCE_SKIPPED_OR_UNPARSABLE"

_AHEAD = 1 << 15
_MOST_HELD = 100
_GAP = re.compile(rf"[\s{INVISIBLE}]*", re.ASCII)
_OPENING = re.compile(r"\(\s*([^\s()]*)", re.ASCII)
_EXPECTED = re.compile(
    r"""/~?\*(?s:.*?)\*~?/                                   # CorpusSearch's comments
      | (?:;|\#|%|//|\*x\*).*                                # comments, banners, k-best headers
      | \([ ]END_OF_TEXT_UNIT[ ]\)                           # the end of a paragraph in a .prd file
      | <[^\n()]*>[ \t]*$                                    # the Chinese Treebank's markup
      | [^\s()]++\((?>\S.*?-[.\d']++,[ ]).*-[.\d']++\)[ ]*$  # a typed dependency
      | (?:[^\s/]*+/\S++(?<!\))[ \t]*+)++$                   # word/TAG
      | [-+.\deE \t]++(?=$|\()                               # a score or a sentence number
    """,
    re.ASCII | re.VERBOSE | re.MULTILINE,
)
# Running text can start with a bracket too: "( see below )", "(c) 2004".
_PROSE = re.compile(
    r"\( +[^\s()]+ +[^\s(]|\([^\s()]+\)[ ,.:]+[^\s()]|\) +[^\s()]|\([^\s()]*[a-z][^\s()]*+(?: +[^\s()]++){2,}\)",
    re.ASCII,
)
_NEEDS_A_LOOK = re.compile(r"\((?:(?:ROOT\s*\()?X\s|[^()\n]*+\))")  # It may be a fallback, or a sentence in brackets.
_IN_BRACKETS = re.compile(r"(\([^()\n]*+\)[^()\n]*+)\n\s*+(?=\()")
_AFTER_TAB = re.compile(r"\t([^\n]*)")
_TREE_IN_LINE = re.compile(r"(?<![^\s:=>\"',])\((?:[A-Z][^\s()]*+)? *+\([A-Z][^\s()]*+ |\([A-Z][^\s()]*+ [^\s()]++\)\)")
_SPACES = re.compile(r"\s+", re.ASCII)
_NEEDS_CARE = re.compile(r"[\s()\\]", re.ASCII)
_NOT_IN_LABEL = re.compile(rf"[\s{INVISIBLE}]", re.ASCII)


def read(chunks: Iterable[str], file: str) -> Iterator[Entry]:
    reader = _Reader(chunks, file)
    yield from reader.entries()
    if reader.untagged:
        line, count = reader.untagged[0], len(reader.untagged)
        trees = f"{count:,} trees have words with no tags, the first here" if count > 1 else "words have no tags"
        warn(f"{file}:{line}: {trees}; they are read with the tag {dialects.NO_TAG}")
    if reader.found and reader.skipped:
        line, text = reader.first_skipped
        more = f", and {reader.skipped - 1:,} more such lines" if reader.skipped > 1 else ""
        warn(f"{file}:{line}: skipped text that is not in a tree: {shown(text)}{more}")


def parse_brackets(text: str) -> Tree:
    """The one tree in `text`."""
    tree = parse_or_failure(text)
    if tree is None:
        raise PgsolverError("expected a tree in brackets, and found none")
    return tree


def parse_or_failure(text: str) -> Tree | None:
    """The one tree in `text`, or None if that is blank or a failed parse."""
    reader = _Reader([text], "")
    trees = []
    for entry in reader.entries():
        if isinstance(entry, PgsolverError):
            raise PgsolverError(entry.cause)
        trees.append(entry.tree)
    if reader.skipped:
        raise PgsolverError(f"expected a tree in brackets, and found {shown(reader.first_skipped[1])}")
    if len(trees) > 1:
        raise PgsolverError(f"expected one tree, and found {len(trees)}")
    return trees[0] if trees else None


class _Reader:
    """A surplus ``)`` cuts a tree into parts that look whole, so trees are held until the next one surely starts."""

    def __init__(self, chunks: Iterable[str], file: str) -> None:
        self.window = Window(chunks)
        self.file = file
        self.historical = file.lower().endswith((".psd", ".psd.gz"))
        self.window.fill(_AHEAD)
        self.words_are_bracketed = dialects.has_bracketed_words(self.window.text)
        self.has_no_tags = not self.words_are_bracketed and dialects.has_no_tags(self.window.text)
        self.untagged: list[int] = []  # These are the lines of the trees that lack tags.
        self.held: list[Entry] = []
        self.told: Entry | None = None
        self.held_label = ""
        self.held_indent = 0
        self.found = False
        self.skipped = 0
        self.first_skipped = (0, "")

    def entries(self) -> Iterator[Entry]:
        window = self.window
        while window.fill(_AHEAD):
            text, start = window.text, window.position
            gap = _GAP.match(text, start)
            assert gap is not None
            window.advance(gap.end())
            if gap.end() == len(text) and not window.ended:
                continue
            before = gap[0] if start else "\n" + gap[0]
            indent = len(before) - before.rindex("\n") - 1 if "\n" in before else None
            if window.fill(_AHEAD // 2):
                yield from self._next(indent)
        yield from self._release()

    def _next(self, indent: int | None) -> Iterator[Entry]:
        """Read one tree or one line of something else. `indent` is None in the middle of a line."""
        window = self.window
        while indent is not None and self._is_long_line_of_text() and window.widen():
            pass
        text, start = window.text, window.position
        if indent is not None and self._is_long_line_of_text() and not window.ended:
            raise PgsolverError(TOO_LARGE, self.file, window.line)
        is_plain = not (self.historical or self.has_no_tags or self.words_are_bracketed)
        if indent == 0 and text[start] == "(" and is_plain and not _NEEDS_A_LOOK.match(text, start):
            end = text.find("\n(", start)
            if end > 0 and (plain := scan_plain(text[start:end])):
                yield from self._release()
                self.held, self.held_indent = [deferred(Sentence(None, 1, self.file, window.line), plain)], 0
                window.advance(end)
                return
        if text.startswith(SKIPPED, start):
            yield from self._release()
            self.held.append(Sentence(None, 1, self.file, window.line))
            window.advance(start + len(SKIPPED))
        elif expected := _EXPECTED.match(text, start):
            window.advance(expected.end())
            if window.text.startswith("(", window.position):
                yield from self._tree(indent)
        elif text[start] == "(" and (indent is None or not (_PROSE.match(text, start) or _is_echo(text, start))):
            yield from self._tree(indent)
        else:
            yield from self._other_text(indent)

    def _is_long_line_of_text(self) -> bool:
        text, start = self.window.text, self.window.position
        return text[start] != "(" and text.find("\n", start) < 0

    def _tree(self, indent: int | None) -> Iterator[Entry]:
        window = self.window
        opening = _OPENING.match(window.text, window.position)
        assert opening is not None
        if self._starts_sentence(opening[1], indent):
            yield from self._release()
            self.held_label = opening[1]
            self.held_indent = self.held_indent if indent is None else indent
        while True:
            parsed = parse_carefully(window.text, window.position, self.held_indent, self.historical)
            if not ((parsed.exhausted or parsed.end == len(window.text)) and window.widen()):
                break
        try:
            parsed = self._in_dialect(parsed) if parsed.tree else parsed
        except PgsolverError as error:
            parsed = Parsed(None, parsed.end, error.cause, window.position)
        if parsed.fault:
            below = window.text.count("\n", window.position, parsed.fault_at)
            cause = parsed.fault + (f" (line {window.line + below})" if below else "")
            too_large = parsed.exhausted and not window.ended and cause not in (TOO_DEEP, TOO_LONG)
            self.held.append(PgsolverError(TOO_LARGE if too_large else cause, self.file, window.line))
        else:
            self.held.append(Sentence(parsed.tree, 1, self.file, window.line, _identifier(parsed.tree)))
        window.advance(parsed.end)
        if parsed.fault in (TOO_LONG, TOO_DEEP) or (parsed.fault and parsed.exhausted):
            # The next tree may be gigabytes away. The error stays held, so that the rest of this one gives no other.
            last = self.held[-1]
            yield from self._release()
            self.held, self.told = [last], last

    def _in_dialect(self, parsed: Parsed) -> Parsed:
        tree, end = parsed.tree, parsed.end
        assert tree is not None
        if self.words_are_bracketed and parsed.tolerated != "bare word":
            return Parsed(dialects.with_words_unwrapped(tree), end)
        if parsed.tolerated == "lone word":
            return parsed
        sentence = _AFTER_TAB.match(self.window.text, end)
        if not parsed.fault and (ordered := dialects.in_word_order(tree, sentence and sentence[1])):
            return Parsed(ordered, sentence.end() if sentence else end)
        everywhere = self.has_no_tags or dialects.lacks_tags(tree)
        if everywhere or (not parsed.fault and dialects.holds_phrase_as_word(tree)):
            self.untagged.append(self.window.line)
            return Parsed(dialects.with_bare_words(tree, everywhere), end)
        return parsed

    def _starts_sentence(self, label: str, indent: int | None) -> bool:
        if not self.held or len(self.held) > _MOST_HELD or label in WRAPPERS:
            return True
        if indent is not None:
            return indent <= self.held_indent
        return len(self.held) == 1 and label == self.held_label

    def _other_text(self, indent: int | None) -> Iterator[Entry]:
        window = self.window
        text, start = window.text, window.position
        end = text.find("\n", start)
        line = text[start : len(text) if end < 0 else end]
        before_bracket = line.partition("(")[0]
        if indent is None:
            surplus = ")" in before_bracket
        else:
            surplus = (line[0] == ")" and not _PROSE.match(line)) or (indent > 0 and before_bracket.endswith(")"))
        if surplus:
            self.held = [self._surplus_error()]
            window.advance(start + len(before_bracket))
            return
        tree = _TREE_IN_LINE.search(line, 1)
        skipped = line[: tree.start()] if tree else line
        self.skipped += 1
        if self.skipped == 1:
            self.first_skipped = (window.line, skipped)
        window.advance(start + len(skipped))
        if tree:
            yield from self._tree(indent)

    def _surplus_error(self) -> PgsolverError:
        line = self.window.line
        first = self.held[0] if self.held else Sentence(None, line=line)
        if isinstance(first, PgsolverError):
            return first
        where = "" if first.line == line else f" (line {line})"
        return PgsolverError(f"the tree has a ')' too many{where}", self.file, first.line)

    def _release(self) -> list[Entry]:
        held, self.held = self.held, []
        self.found = self.found or bool(held)
        return [each for each in held if each is not self.told]


def _is_echo(text: str, start: int) -> bool:
    """Whether a line in brackets, which could be a tag with its word, has the letters of the tree after it."""
    if not (line := _IN_BRACKETS.match(text, start)) or not (tree := parse_carefully(text, line.end(), 0, False).tree):
        return False
    return letters_of([line[1]]) == letters_of(tree.words()) != ""


def _identifier(tree: Tree | None) -> str | None:
    return next((child.word for child in tree.children if child.label == "ID"), None) if tree else None


def to_brackets(tree: Tree) -> str:
    """The tree on one line. Brackets in words become ``-LRB-`` and ``-RRB-``; crossing branches are raised."""
    parts = []
    stack: list[Tree | None] = [without_crossings(tree)]
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
        elif node.word is None:
            parts.append(f" ({_written_label(node.label)}")
            stack.append(None)
            stack.extend(node.children[::-1])
        else:
            word = node.word if node.word and not _NEEDS_CARE.search(node.word) else _written_word(node.word)
            parts.append(f" ({_written_label(node.label) or '_'} {word})")
    return "".join(parts)[1:]


def _escaped(text: str) -> str:
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


@lru_cache(1 << 12)
def _written_label(label: str) -> str:
    return _NOT_IN_LABEL.sub("_", _escaped(label))


def _written_word(word: str) -> str:
    word = _SPACES.sub(" ", _escaped(word)).strip(" ") or "_"
    return word + " " if word.endswith("\\") else word  # or the backslash would escape the closing bracket
