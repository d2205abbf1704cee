"""Findings in words: for a writer, for the keeper of a treebank, and from counts."""
