"""The errors in a treebank's annotation, with their reasons and their fixes."""
