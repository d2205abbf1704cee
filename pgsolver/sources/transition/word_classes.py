"""The long grammatical class of a word: its part of speech, with what tells its kinds apart."""

_KINDS = ("VerbForm=", "PronType=", "NumType=", "Poss=", "Reflex=", "Polarity=", "Voice=", "Case=", "ExtPos=")


def long_class(upos: str, xpos: str, features: str) -> str:
    """Such as ``VERB _ VerbForm=Inf``. Gender, number and tense are left out."""
    return " ".join([upos, xpos, *[feature for feature in features.split("|") if feature.startswith(_KINDS)]])
