"""The errors in the annotation of a treebank."""
