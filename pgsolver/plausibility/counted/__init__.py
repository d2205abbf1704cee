"""Counted evidence: how often a treebank did the same thing in the same context."""
