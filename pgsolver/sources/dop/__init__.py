"""Data-oriented parsing: a tree-substitution grammar of the fragments that recur in a treebank."""
