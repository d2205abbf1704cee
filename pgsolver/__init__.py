"""Property Grammars for treebanks and parsers."""
