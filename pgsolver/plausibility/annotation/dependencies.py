"""The decisions in a dependency tree: each word's relation, tag, features and head. A node is a word's ID."""

from collections.abc import Iterator

from pgsolver.plausibility.annotation.decisions import (
    ATTACHMENT,
    FEATURE,
    LABEL,
    PASSED_OVER,
    TAG,
    TAKEN,
    Decision,
    Proposal,
    Question,
    facts_of,
    roughly,
)
from pgsolver.sources.morphology.entries import Reading, feature_text
from pgsolver.sources.unknown_words import shape
from pgsolver.trees.dependencies import (
    DependencyTree,
    Token,
    dependents_of,
    feature_values,
    to_phrases,
    universal,
    with_token_at,
)
from pgsolver.trees.sentence import Sentence, deferred
from pgsolver.trees.spelling import key_of

_OWN = "form lemma upos xpos feats ending shape below marker relation role"
_HEAD = " ".join(f"h.{name}" for name in _OWN.split())
_AROUND = "side gap core inner outer rank opener closer p.form p.upos n.form n.upos g.upos"

_RELATION = Question(
    f"{_OWN} {_HEAD} {_AROUND}",
    """upos, form, lemma side, upos side h.upos, xpos side h.xpos, feats upos h.upos, upos below,
    upos marker h.upos side, marker h.lemma, lemma upos h.upos side, upos h.lemma side, upos h.relation h.upos side,
    upos below h.upos side,
    upos gap h.upos, upos core side h.upos, upos core h.xpos side, upos inner side h.upos, upos outer side h.upos,
    upos inner outer side, upos opener side h.upos, upos closer side h.upos, upos opener below, form h.xpos side,
    form core, form n.upos, form p.upos, form h.relation, xpos p.upos n.upos side, shape h.shape gap upos h.upos,
    upos h.feats side, ending upos h.upos, xpos below h.upos, upos rank side h.upos, upos h.marker side h.upos,
    lemma below, xpos marker core, upos h.lemma core side, form n.form, form p.form, upos g.upos h.relation""",
    {
        "form upos h.lemma side below": "with the same two words",
        "form upos h.upos side below": "with the same word under the same kind of head",
        "upos marker h.lemma side core": "under the same head word",
        "upos below h.upos side core": "with the same parts of speech, dependents and sisters",
        "upos below h.upos side": "with the same parts of speech and dependents",
        "upos h.upos side": "with the same parts of speech",
    },
)
_TAG = Question(
    _RELATION.facts,
    """form, ending, shape, ending shape, relation, relation h.upos side, relation below, below, form below,
    form h.upos side, ending relation, shape relation h.upos, shape h.shape, p.upos n.upos, form p.upos, form n.upos,
    p.form, n.form, marker relation, relation inner, ending below, shape rank p.upos, form p.form, form n.form""",
    {
        "form relation h.lemma": "with the same two words",
        "form relation below": "with the same word, relation and dependents",
        "form relation": "with the same word and relation",
        "relation below h.upos": "with the same relation and dependents",
    },
)
_FEATURE = Question(
    "name above controlled form upos ending start relation marker below p.form",
    """name upos, name upos ending, name upos start, name upos relation, name upos relation above, name upos controlled,
    name upos marker, name upos below, name form above, name form controlled, name upos p.form,
    name upos start ending""",
    {
        "name form upos relation above": "with the same word, in the same place",
        "name form upos": "with the same word",
        "name upos relation above": "with the same relation to such a head",
    },
)
_ATTACHMENT = Question(
    f"{_OWN} {_HEAD} gap side rivals between opener",
    """role upos h.upos gap, role upos h.upos side rivals, role h.relation side, role marker h.upos side,
    role marker h.lemma, role lemma h.upos side, role h.lemma side, lemma h.lemma side, role xpos h.xpos side,
    role h.upos side between, role h.upos h.relation side between, role marker h.upos gap, role h.marker h.upos side,
    role opener h.upos side between, role below h.upos side, role h.below side, form gap, form h.relation side,
    role marker lemma h.upos, role shape h.shape gap, role feats h.feats, role marker h.marker side""",
    {
        "form role h.lemma side": "with the same two words",
        "form role h.upos h.relation gap": "with the same word and such a head nearby",
        "role upos h.upos h.relation gap rivals": "with the same parts of speech, as far apart",
    },
)

_CORE = frozenset(("nsubj", "csubj", "obj", "iobj", "ccomp", "xcomp", "cop", "expl", "aux", "mark", "det"))
_MARKERS = ("case", "mark", "cc")
# A new head may need another of these relations, so an attachment does not tell them apart.
_ROLES = {"obl": "nmod", "advcl": "acl"}
_AGREEING = ("nsubj", "det", "amod")
_BARRIERS = ("VERB", "PUNCT", "CCONJ", "NOUN", "ADP")
_MOST_HEADS = 4
_ROOT = Token("", "", "ROOT", "ROOT", head=0, relation="")


class DependencyScheme:
    """Punctuation is attached by conventions that treebanks do not keep, and is not judged."""

    questions = {LABEL: _RELATION, TAG: _TAG, FEATURE: _FEATURE, ATTACHMENT: _ATTACHMENT}  # noqa: RUF012

    def decisions(self, sentence: Sentence) -> dict[str, list[Decision]]:
        assert sentence.dependencies is not None
        tree, found = _Tree(sentence.dependencies.tokens), {name: list[Decision]() for name in self.questions}
        for word, token in enumerate(tree.tokens[1:-1], 1):
            facts = tree.own[word] + tree.own[token.head or 0] + tree.around(word)
            found[TAG].append(Decision(word, f"{token.upos} {token.xpos}", facts))
            if token.head and token.upos != "PUNCT":
                found[LABEL].append(Decision(word, token.relation, facts))
                found[ATTACHMENT] += tree.attachments(word)
            if token.features != "_":
                found[FEATURE] += tree.features(word)
        return found

    def changed(self, sentence: Sentence, proposal: Proposal) -> Sentence:
        assert sentence.dependencies is not None
        token, value = sentence.dependencies.tokens[proposal.node - 1], proposal.value
        if proposal.question == LABEL:
            token = token._replace(relation=value)
        elif proposal.question == TAG:
            token = token._replace(upos=value.partition(" ")[0], xpos=value.partition(" ")[2])
        elif proposal.question == FEATURE:
            name, _, new = value.partition("=")
            token = token._replace(features=feature_text({**feature_values(token.features), name: new}))
        else:
            token = token._replace(head=proposal.target)
        return with_token(sentence, proposal.node, token)


def with_token(sentence: Sentence, word: int, token: Token) -> Sentence:
    assert sentence.dependencies is not None
    return with_tree(sentence, with_token_at(sentence.dependencies, word - 1, token))


def with_tree(sentence: Sentence, tree: DependencyTree) -> Sentence:
    changed = Sentence(None, sentence.number, sentence.file, sentence.line, sentence.identifier, tree)
    return deferred(changed, lambda: to_phrases(tree))


class _Tree:
    """The lists go by ID, with the root before the first word and again after the last."""

    def __init__(self, tokens: tuple[Token, ...]) -> None:
        self.tokens = [_ROOT, *tokens, _ROOT]
        self.heads = [each.head or 0 for each in self.tokens]
        self.below = [
            [word for word in own if self.tokens[word].upos != "PUNCT"] for own in dependents_of(self.heads[1:-1])
        ]
        self.relations = [universal(each.relation) for each in self.tokens]
        self.forms = [key_of(each.form) for each in self.tokens]
        self.spans = [[word, word] for word in range(len(self.tokens))]
        for word in range(1, len(tokens) + 1):
            above = self.heads[word] if self.tokens[word].upos != "PUNCT" else 0
            while above and not self.spans[above][0] <= word <= self.spans[above][1]:
                self.spans[above] = [min(word, self.spans[above][0]), max(word, self.spans[above][1])]
                above = self.heads[above]
        self.own = [self._own(word) for word in range(len(tokens) + 1)]

    def _marker(self, word: int) -> str:
        return next((self.forms[each] for each in self.below[word] if self.relations[each] in _MARKERS), "")

    def _kinds(self, words: list[int]) -> str:
        return " ".join(sorted({self.relations[each] for each in words}))

    def _own(self, word: int) -> tuple[int, ...]:
        token, form, relation = self.tokens[word], self.forms[word], self.relations[word]
        lemma = form if token.lemma == "_" else key_of(token.lemma)
        return facts_of(
            form, lemma, token.tag, token.xpos, token.features, form[-3:], shape(token.form) if form else "",
            self._kinds(self.below[word]), self._marker(word), token.relation, _ROLES.get(relation, relation),
        )  # fmt: skip

    def _mark_at(self, place: int) -> str:
        return self.forms[place] if self.tokens[place].upos == "PUNCT" else ""

    def around(self, word: int) -> tuple[int, ...]:
        head, tokens, (first, last) = self.heads[word], self.tokens, self.spans[word]
        sisters = [each for each in self.below[head] if each != word]
        side = [each for each in sisters if (each < head) == (word < head)]
        inner = [each for each in side if abs(each - head) < abs(word - head)]
        outer = [each for each in side if abs(each - head) > abs(word - head)]
        nearest = (min(each, key=lambda other: abs(other - word), default=0) for each in (inner, outer))
        return facts_of(
            "left" if word < head else "right", roughly(word - head),
            self._kinds([each for each in sisters if self.relations[each] in _CORE]),
            *(self.relations[each] for each in nearest), min(len(inner), 2) if word > 1 else -1,
            self._mark_at(first - 1), self._mark_at(last + 1),
            self.forms[word - 1], tokens[word - 1].upos, self.forms[word + 1], tokens[word + 1].upos,
            tokens[self.heads[head]].upos,
        )  # fmt: skip

    def features(self, word: int) -> Iterator[Decision]:
        token, form = self.tokens[word], self.forms[word]
        above = feature_values(self.tokens[self.heads[word]].features)
        # A coordination agrees otherwise than its first conjunct would.
        single = (each for each in self.below[word] if "conj" not in self._kinds(self.below[each]))
        below = [(self.relations[each], feature_values(self.tokens[each].features)) for each in single]
        rest = facts_of(
            form, token.upos, form[-2:], form[:2], token.relation, self._marker(word), self._kinds(self.below[word]),
            self.forms[word - 1],
        )  # fmt: skip
        for name, value in feature_values(Reading.of(token).features).items():
            controlled = next((f"{each} {own[name]}" for each, own in below if name in own and each in _AGREEING), "")
            yield Decision(word, f"{name}={value}", facts_of(name, above.get(name, ""), controlled) + rest)

    def attachments(self, word: int) -> Iterator[Decision]:
        """To its head, and to the nearest other words that could take it without a crossing."""
        head, (first, last) = self.heads[word], self.spans[word]
        others = dict.fromkeys(self._edge(first, -1, head) + self._edge(last, 1, head))
        fitting = [each for each in others if each not in (0, head) and not first <= each <= last]
        fitting.sort(key=lambda each: 0 if each == self.heads[head] else abs(each - word))
        for target in (head, *fitting[:_MOST_HEADS]):
            yield Decision(word, TAKEN if target == head else PASSED_OVER, self._arc(word, target), target)

    def _edge(self, start: int, step: int, head: int) -> list[int]:
        """The next word on one side and its ancestors, up to the head's own head."""
        word, found = start + step, []
        while self.tokens[word].upos == "PUNCT":
            word += step
        word = word if word < len(self.tokens) - 1 else 0
        while word and self.heads[head] not in found:
            found.append(word)
            word = self.heads[word]
        is_outermost = all((each - start) * step <= 0 for each in (head, *self.below[head]))
        return found if is_outermost else found[: found.index(head) if head in found else 0]

    def _arc(self, word: int, target: int) -> tuple[int, ...]:
        """The target is described without this word, or the facts would give the answer away."""
        sisters = [each for each in self.below[target] if each != word]
        own = self.own[target]
        if len(sisters) < len(self.below[target]):
            marker = next((self.forms[each] for each in sisters if self.relations[each] in _MARKERS), "")
            own = own[:7] + facts_of(self._kinds(sisters), marker) + own[9:]
        first, last = self.spans[word]
        between = self.tokens[target + 1 : first] if target < word else self.tokens[last + 1 : target]
        crossed = " ".join(sorted({each.upos for each in between}.intersection(_BARRIERS))) if between else "next"
        rivals = any(self.relations[each] == self.relations[word] for each in sisters)
        pair = facts_of(
            roughly(word - target),
            "left" if word < target else "right",
            "rival" * rivals,
            crossed,
            self._mark_at(first - 1),
        )
        return self.own[word] + own + pair
