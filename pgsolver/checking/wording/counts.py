"""Why a phrase is suspect, in words and with the counts."""

from collections.abc import Callable, Sequence

from pgsolver.checking.findings import Reason
from pgsolver.grammar.characterization import Characterization
from pgsolver.grammar.head_counts import Context
from pgsolver.grammar.properties import CONSTITUENCY, EXCLUSION, show_label
from pgsolver.grammar.punctuation import label_in_words, some_label, tagged_mark
from pgsolver.grammar.wording import evidence
from pgsolver.plausibility.counted.attachments import RANKS, SAME_TAG, SAME_WORD, TAKEN, UNLIKE, Site
from pgsolver.plausibility.counted.counting import GENERAL
from pgsolver.plausibility.counted.observations import HeadedSentence, Observation, word_of
from pgsolver.plausibility.counted.surprise import Estimator, Level, Rivalry
from pgsolver.trees.nodes import Node

_TELLING_SUPPORT = 10  # evidence is quoted from the most specific context that has this many cases
_WORDS_QUOTED = 5
_CHILDREN_NAMED = 12
_LIKENESS = {SAME_WORD: " with its head word", SAME_TAG: " with its head tag", UNLIKE: " with an unlike head"}
_PLACES = dict(zip(RANKS, ("as nearest site, ", "as second site, ", "as third site, ", "as a far site, "), strict=True))


def violation_reason(verdicts: Characterization) -> Reason:
    """The heaviest property that a phrase violates, with its record."""
    prop = max(verdicts.violated, key=lambda own: own.weight)
    text = f"it violates {prop.formula}"
    if prop.type is CONSTITUENCY:
        children = dict.fromkeys(verdicts.production.children)
        text += f" with {_labels([child for child in children if child not in prop.members])}"
    if prop.support is None:
        return Reason(prop.type.value, text)
    # The support of an exclusion is no number of cases.
    counts = () if prop.type is EXCLUSION else (prop.exceptions, round(prop.support))
    return Reason(prop.type.value, f"{text}. {evidence(prop)}", *counts)


def production_reason(category: str, children: Sequence[str], held: int, support: int) -> Reason:
    """How often a category has just these children."""
    shown = _labels(children[:_CHILDREN_NAMED]) + (" …" if len(children) > _CHILDREN_NAMED else "")
    return Reason("production", f"{category} has the children {shown} in {_cases(held, support)}", held, support)


def surprise_reason(cause: Observation | Rivalry, sentence: HeadedSentence, estimator: Estimator) -> Reason:
    """What the phrase does, how often the treebank does so in such a context, and what it mostly does."""
    if isinstance(cause, Rivalry):
        return _rivalry_reason(cause, sentence, estimator)
    name = cause.context[0]
    situation, outcome = _WORDING[name]
    level = _evidence(cause.context, estimator)
    held = level.outcomes.get(cause.outcome, 0)
    text = f"{situation(level.context[1:], cause.subject, sentence)}, {outcome(cause.outcome)}"
    if not level.support:
        return Reason(name, f"{text}; the treebank has no such case", 0, 0)
    text += f" in {_cases(held, level.support)}"
    usual, count = min(level.outcomes.items(), key=lambda item: (-item[1], item[0]))
    if count > held:
        text += f"; most often {outcome(usual)} ({count:,})"
    return Reason(name, text, held, level.support)


def _evidence(context: Context, estimator: Estimator) -> Level:
    levels = estimator.levels(context) or [Level(context[:GENERAL], {}, 0)]
    return next((level for level in reversed(levels) if level.support >= _TELLING_SUPPORT), levels[0])


def _cases(held: int, support: int) -> str:
    return f"{held:,} of {support:,} case{'' if support == 1 else 's'}"


def _rivalry_reason(rivalry: Rivalry, sentence: HeadedSentence, estimator: Estimator) -> Reason:
    dependent, actual, rival = rivalry
    name = actual.context[0]
    verb = "is a conjunct in" if name == "coordination" else "is attached to"
    text = (
        f"{_named(dependent, sentence)} {verb} {_site(actual, sentence, estimator)} "
        f"rather than {_site(rival, sentence, estimator)}"
    )
    level = _evidence(actual.context, estimator)
    return Reason(name, text, level.outcomes.get(TAKEN, 0), level.support)


def _site(site: Site, sentence: HeadedSentence, estimator: Estimator) -> str:
    """A site, and how often one like it took such a dependent when it could."""
    level = _evidence(site.context, estimator)
    conditions = (*level.context[1:], *[""] * (len(site.context) - len(level.context)))
    if site.context[0] == "coordination":
        label, category, likeness, rank, tag = conditions
        taken = f"a conjunct {label}{_LIKENESS.get(likeness, '')}"
        word = ""
    else:
        label, _, category, rank, tag, marker, word = conditions
        taken = _tagged(label, marker)
    taker = _quoted(word) if word else show_label(tag or category or "a site")
    record = f"{_PLACES.get(rank, '')}{taker} takes {taken} in {_cases(level.outcomes.get(TAKEN, 0), level.support)}"
    return f"the {sentence.view.category(site.phrase)} of {_quoted(word_of(sentence.head(site.phrase)))} ({record})"


def _quoted(text: str) -> str:
    return f"“{text}”"


def _text(node: Node, sentence: HeadedSentence) -> str:
    words = sentence.words[node.start : node.end]
    return _quoted(" ".join(words[:_WORDS_QUOTED]) + (" …" if len(words) > _WORDS_QUOTED else ""))


def _named(node: Node, sentence: HeadedSentence) -> str:
    mark = tagged_mark(node.label, sentence.words[node.start]) if node.end - node.start == 1 else None
    return mark or f"{show_label(node.label)} {_text(node, sentence)}"


def _tagged(label: str, word: str = "") -> str:
    if not word or word == label:
        return some_label(label)
    return tagged_mark(label, word) or f"{label_in_words(label)} {_quoted(word)}"


def _labels(labels: Sequence[str]) -> str:
    return " ".join(show_label(label) for label in labels if label)


# Each situation names the conditions that the evidence was counted under, and no others.


def _head(conditions: Context) -> str:
    child, tag, word = (*conditions, "", "")[:3]
    return _tagged(child, word) if tag in ("", child) else f"{show_label(child)} (headed by {_tagged(tag, word)})"


def _projection(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    return f"when the head child is {_head(conditions)}"


def _government(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    return f"for {conditions[0]}" + (f" with the head child {_head(conditions[1:])}" if conditions[1:] else "")


def _adjacency(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    right, left, after, before = (*conditions, "", "", "")[:4]
    given = f"{_labels([before, left])} | {_labels([right, after])}".lstrip()
    return f"at {_junction(subject, sentence)}, given the tags {given}"


def _word_adjacency(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    right, left, right_word, left_word = (*conditions, "", "", "")[:4]
    given = f"{_tagged(left, left_word)} | " if left else "| "
    return f"at {_junction(subject, sentence)}, given {given}{_tagged(right, right_word)}"


def _junction(right: Node, sentence: HeadedSentence) -> str:
    return _quoted(f"{sentence.words[right.start - 1]} | {sentence.words[right.start]}")


def _bracketing(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    return f"over the words {_quoted(conditions[1])}" if conditions[1:] else f"over {_labels(conditions[0].split())}"


def _left_edge(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    label, before, first, word = (*conditions, "", "", "")[:4]
    opening = f" that opens with {show_label(first)}" if first and subject.children else ""
    place = f" after {_tagged(before, word)}" if before else " first in its sentence" if conditions[1:] else ""
    return f"at {_text(subject, sentence)}, for {show_label(label)}{opening}{place}"


def _tagging(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    word = _quoted(word_of(subject))
    return f"for {word}" if conditions[1:] else f"for words that end in {_quoted(conditions[0])}, like {word}"


def _succession(conditions: Context, subject: Node, sentence: HeadedSentence) -> str:
    category, *earlier = conditions
    if not earlier:
        return f"in {category}"
    return f"in {category} after {_labels(earlier[::-1])}" if earlier[0] else f"at the start of {category}"


def _joins(outcome: str) -> str:
    phrase, *children = outcome.split(" ")
    return f"{phrase} joins {' to '.join(map(show_label, children))}"


def _divides(outcome: str) -> str:
    phrase, *children = outcome.split(" ")
    return f"the phrase is {phrase} → {_labels(children)}"


_WORDING: dict[str, tuple[Callable[[Context, Node, HeadedSentence], str], Callable[[str], str]]] = {
    "projection": (_projection, "the phrase is {}".format),
    "government": (_government, lambda parent: f"the parent is {parent}" if parent else "there is no parent"),
    "adjacency": (_adjacency, _joins),
    "word adjacency": (_word_adjacency, _joins),
    "bracketing": (_bracketing, _divides),
    "left edge": (_left_edge, lambda label: f"it begins {label}" if label else "it begins no larger phrase"),
    "tagging": (_tagging, lambda tag: f"the tag is {show_label(tag)}"),
    "succession": (_succession, lambda label: f"{some_label(label)} comes next" if label else "the phrase ends"),
}
