"""Real errors put into the sentences of a treebank, where its tree shows that they are errors.

These rules are written for the three languages, and owe nothing to the damage that models are trained on. Only the
spelling of a new form comes from a model's lexicon.
"""

import random
from typing import NamedTuple

from pgsolver.sources.morphology.entries import Reading, feature_text
from pgsolver.trees.dependencies import feature_values
from pgsolver.trees.rewording import subtree
from pgsolver.trees.spelling import key_of, with_case_of
from pgsolver.trees.surface import text_of, written

KINDS = ("subject-verb", "noun phrase", "government", "order", "doubled", "missing", "scrambled")
_OPPOSITE = {"Sing": "Plur", "Plur": "Sing", "Masc": "Fem", "Fem": "Masc", "Def": "Ind", "Ind": "Def"}
_CASES = {
    "i": "me",
    "he": "him",
    "she": "her",
    "we": "us",
    "they": "them",
    "je": "moi",
    "tu": "te",
    "il": "le",
    "ils": "les",
}
_OBJECTS = {"me": "I", "him": "he", "her": "she", "us": "we", "them": "they", "moi": "je", "eux": "ils"}
_TRANSITIVE = 0.9  # An object is missing only if its verb has one this often.


class Error(NamedTuple):
    kind: str
    text: str


class Corruptor:
    def __init__(self, language, tagger, treebank, seed=0):
        self.language, self.tagger, self.random = language, tagger, random.Random(seed)
        uses = {}
        for tree in treebank:
            governors = {token.head for token in tree.tokens if token.relation == "obj"}
            for number, token in enumerate(tree.tokens, 1):
                if token.upos == "VERB" and "Pass" not in token.features:
                    uses.setdefault(token.lemma, []).append(number in governors)
        self.transitive = {lemma for lemma, own in uses.items() if len(own) >= 5 and sum(own) >= _TRANSITIVE * len(own)}

    def __call__(self, tree, kind):
        """One error of that kind at a random place, or None if the sentence has no place for one."""
        tokens, surface = tree.tokens, written(tree)
        owners = [number for number, token in enumerate(surface) for _ in token.words]
        # Only words that stand free, or beside a mark, can be moved or dropped without respelling their neighbours.
        free = [
            len(surface[owner].words) == 1 and token.form.isalpha()
            and (bool(surface[owner].after) or all(each.upos == "PUNCT" for each in tokens[at + 1 : at + 2]))
            and (not at or bool(surface[owners[at - 1]].after) or tokens[at - 1].upos == "PUNCT")
            for at, (owner, token) in enumerate(zip(owners, tokens, strict=True))
        ]  # fmt: skip
        rule = getattr(self, "_" + kind.replace("-", "_").replace(" ", "_"))
        options = [
            each
            for each in rule(tree)
            if all(
                free[at] or (new and kind in KINDS[:3] and len(surface[owners[at]].words) == 1)
                for at, new in each.items()
            )
        ]
        if not options:
            return None
        for at, new in self.random.choice(options).items():
            old = surface[owners[at]]
            keeps_capital = new == "I" or not new or any(each.form == new and each.upos == "PROPN" for each in tokens)
            surface[owners[at]] = old._replace(
                text=new if keeps_capital else new[0].lower() + new[1:], after=old.after if new else ""
            )
            if not new and not old.after and owners[at]:
                surface[owners[at] - 1] = surface[owners[at] - 1]._replace(after="")
        text = text_of(surface).strip()
        text = with_case_of("Aa", text) if tokens[0].form[:1].isupper() else text
        return Error(kind, text) if text and text.lower() != text_of(written(tree)).lower() else None

    def _inflected(self, tree, at, **changes):
        """Nothing unless the new form is a known word that cannot be read as the old one."""
        token, old = tree.tokens[at], Reading.of(tree.tokens[at])
        values = dict(feature_values(old.features))
        if any(name not in values and value is None for name, value in changes.items()):
            return []
        new = feature_text(
            changes
            if "VerbForm" in changes
            else values | {name: value or _OPPOSITE.get(values[name], "") for name, value in changes.items()}
        )
        for form in self.tagger.lexicon.spell(old._replace(features=new), (token.form, old.features))[:1]:
            readings = [feature_values(each.features) for each in self.tagger.readings_as(form, token.upos)]
            kept = {
                name: value
                for name, value in values.items()
                if name in (*changes, "Person", "Number", "Gender", "Tense")
            }
            fits = any(all(each.get(name, value) == value for name, value in kept.items()) for each in readings)
            if form.isalpha() and form in self.tagger.lexicon and key_of(form) != key_of(token.form) and not fits:
                return [{at: form}]
        return []

    def _clauses(self, tree):
        """Each head, with its dependents' places by relation."""
        for head, token in enumerate(tree.tokens):
            below = {}
            for at, each in enumerate(tree.tokens):
                if each.head == head + 1:
                    below.setdefault(each.relation.partition(":")[0], []).append(at)
            yield head, token, below

    def _finite(self, tree, head, below):
        places = sorted([head, *below.get("aux", ()), *below.get("cop", ())])
        return [
            at for at in places if "VerbForm=Fin" in tree.tokens[at].features or "Aspect" in tree.tokens[at].features
        ][:1]

    def _subject_verb(self, tree):
        for head, _, below in self._clauses(tree):
            for subject in below.get("nsubj", ())[:1]:
                own = tree.tokens[subject]
                if own.upos in ("NOUN", "PRON", "PROPN") and "Number" in own.features and "Rel" not in own.features:
                    for verb in self._finite(tree, head, below):
                        if self.language == "ar":
                            yield from self._inflected(tree, verb, Gender=None) if "Sing" in own.features else ()
                        elif self.language == "en" and "Sing" in own.features and "Person=1" in own.features:
                            yield from self._inflected(tree, verb, Person="3")
                        else:
                            yield from self._inflected(
                                tree, verb, Number=None, **({"Person": "3"} if self.language == "en" else {})
                            )

    def _noun_phrase(self, tree):
        for head, token, below in self._clauses(tree):
            if token.upos != "NOUN" or "conj" in below:
                continue
            if self.language == "en":
                for at in below.get("det", ()):
                    if (
                        tree.tokens[at].lemma in ("a", "this", "that", "each", "every", "another")
                        and "nummod" not in below
                    ):
                        yield from self._inflected(tree, self.random.choice([head, at]), Number=None)
                continue
            for at in (*below.get("det", ()), *below.get("amod", ())):
                features = ("Gender", "Definite") if self.language == "ar" else ("Gender", "Number")
                for feature in features if self.language == "fr" or "Sing" in token.features else features[1:]:
                    yield from self._inflected(tree, at, **{feature: None})

    def _government(self, tree):
        for head, token, below in self._clauses(tree):
            if token.upos == "VERB" and "aux" in below and self.language != "ar" and "Fin" not in token.features:
                finite = {"Mood": "Ind", "Number": "Sing", "Person": "3", "Tense": "Pres", "VerbForm": "Fin"}
                yield from self._inflected(
                    tree,
                    head,
                    **self.random.choice([finite, finite if "Inf" in token.features else {"VerbForm": "Inf"}]),
                )
            form, relation = token.form.lower(), token.relation.partition(":")[0]
            if token.upos == "PRON" and relation == "nsubj" and form in _CASES:
                yield {head: _CASES[form]}
            elif (
                token.upos == "PRON"
                and form in _OBJECTS
                and (relation in ("obj", "obl", "nmod") and "Poss" not in token.features)
                and (self.language == "en" or "case" in below)
                and form != "me" * (self.language == "fr")
            ):
                yield {head: _OBJECTS[form]}

    def _order(self, tree):
        for at, (one, other) in enumerate(zip(tree.tokens, tree.tokens[1:], strict=False)):
            relation = one.relation.partition(":")[0]
            leans_right = relation in ("det", "case", "aux") or (relation == "amod" and self.language == "en")
            is_pair = one.head == at + 2 or (one.head == other.head and (relation, other.relation) == ("case", "det"))
            if (leans_right and is_pair) or (
                self.language == "ar" and other.relation == "amod" and other.head == at + 1
            ):
                yield {at: other.form, at + 1: one.form}

    def _doubled(self, tree):
        for at, token in enumerate(tree.tokens):
            if token.upos in (
                "DET",
                "ADP",
                "AUX",
                "PRON",
                "VERB",
                "NOUN",
                "CCONJ",
                "PART",
            ) and token.form.lower() not in ("nous", "vous", "had", "that"):
                yield {at: f"{token.form} {token.form if token.form == 'I' else token.form.lower()}"}

    def _missing(self, tree):
        for head, token, below in self._clauses(tree):
            if (
                token.relation in ("root", "ccomp", "advcl")
                and "nsubj" in below
                and (finite := self._finite(tree, head, below))
            ):
                if self.language != "ar":  # Arabic leaves out subjects and copulas.
                    yield dict.fromkeys(subtree(tree, below["nsubj"][0]), "")
                if (finite != [head] and self.language != "ar" and "VerbForm=Inf" not in token.features) or (
                    finite == [head] and not token.head and self.language != "ar"
                ):
                    yield {finite[0]: ""}
            if token.lemma in self.transitive and "obj" in below and "Rel" not in tree.tokens[below["obj"][0]].features:
                yield dict.fromkeys(subtree(tree, below["obj"][0]), "")

    def _scrambled(self, tree):
        places = [at for at, token in enumerate(tree.tokens) if token.upos != "PUNCT"]
        if 5 <= len(places) <= 14 and any(token.upos in ("VERB", "AUX") for token in tree.tokens):
            yield {
                at: tree.tokens[other].form
                for at, other in zip(places, self.random.sample(places, len(places)), strict=True)
            }
