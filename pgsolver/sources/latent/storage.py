"""The names under which a latent model stores its sets of arrays."""

# This versions the arrays' meaning, with the tagger's features and the classes of words. Version 2 may have a network.
VERSION = 2


def grammar_name(number: int) -> str:
    return f"grammar{number}"


def pruner_name(family: int) -> str:
    return f"scout{family}"  # Stored models have the pruning grammar under this name.


def coarse_name(family: int) -> str:
    return f"coarse{family}"
