"""Core grammars: the properties that a treebank shows beyond chance, with the conditions under which they hold."""
