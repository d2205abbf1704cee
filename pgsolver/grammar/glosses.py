"""The terms of Universal Dependencies in plain English."""

RELATIONS = {
    "nsubj": "subject", "csubj": "subject clause", "expl": "dummy subject", "obj": "object", "iobj": "indirect object",
    "obl": "prepositional complement", "aux": "auxiliary", "cop": "copula", "det": "determiner", "amod": "adjective",
    "nummod": "number", "nmod": "noun modifier", "case": "preposition", "mark": "subordinator", "cc": "conjunction",
    "conj": "conjunct", "advmod": "adverb", "xcomp": "open complement", "ccomp": "complement clause",
    "advcl": "adverbial clause", "acl": "modifying clause", "compound": "part of a compound", "appos": "apposition",
    "flat": "part of a name", "fixed": "part of a fixed expression", "punct": "punctuation mark", "root": "root",
}  # fmt: skip
PARTS_OF_SPEECH = {
    "NOUN": "noun", "PROPN": "name", "PRON": "pronoun", "VERB": "verb", "AUX": "auxiliary", "ADJ": "adjective",
    "ADV": "adverb", "DET": "determiner", "NUM": "number", "ADP": "preposition", "SCONJ": "subordinator",
    "CCONJ": "conjunction", "PART": "particle", "INTJ": "interjection", "PUNCT": "punctuation mark", "SYM": "symbol",
}  # fmt: skip
_FEATURES = {"definite": "definiteness", "verbform": "verb form", "prontype": "type of pronoun"}
_VALUES = {
    "number": {"Sing": "singular", "Plur": "plural", "Dual": "dual"},
    "gender": {"Masc": "masculine", "Fem": "feminine", "Neut": "neuter", "Com": "of common gender"},
    "person": {"1": "in the first person", "2": "in the second person", "3": "in the third person"},
    "case": {"Nom": "nominative", "Acc": "accusative", "Gen": "genitive", "Dat": "dative"},
    "definite": {"Def": "definite", "Ind": "indefinite", "Cons": "in the construct state", "Red": "reduced"},
    "prontype": {"Prs": "personal", "Rel": "relative", "Dem": "demonstrative", "Int": "interrogative"},
    "verbform": {"Fin": "finite", "Inf": "an infinitive", "Part": "a participle", "Ger": "a gerund"},
    "tense": {"Past": "past", "Pres": "present", "Fut": "future", "Imp": "imperfect"},
    "mood": {"Ind": "indicative", "Imp": "imperative", "Sub": "subjunctive", "Cnd": "conditional", "Jus": "jussive"},
    "aspect": {"Perf": "perfect", "Imp": "imperfect"},
    "degree": {"Pos": "in the plain degree", "Cmp": "comparative", "Sup": "superlative"},
    "voice": {"Act": "active", "Pass": "passive"},
    "reflex": {"Yes": "reflexive"},
    "poss": {"Yes": "possessive"},
}


def feature_name(feature: str) -> str:
    return _FEATURES.get(feature.lower(), feature.lower())


def value_name(feature: str, value: str) -> str:
    """What may follow "is"."""
    is_spelt_out = len(value) > 3 and value.islower()
    return _VALUES.get(feature.lower(), {}).get(value, value if is_spelt_out else f"marked {feature}={value}")


def with_article(noun: str) -> str:
    return f"{'an' if noun[:1] in tuple('aeiou') else 'a'} {noun}"
