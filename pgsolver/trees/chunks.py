"""The chunks of a tree."""

from pgsolver.trees.nodes import Node, Normalised


def lowest_phrases(normalised: Normalised) -> list[Node]:
    """The phrases that hold adjacent words and no other phrase, in sentence order."""
    chunks = []
    for phrase in normalised.phrases:
        overt = [child for child in phrase.children if child.end > child.start]
        if overt and len(overt) == phrase.end - phrase.start and not any(child.children for child in overt):
            chunks.append(phrase)
    return sorted(chunks, key=lambda phrase: phrase.start)
