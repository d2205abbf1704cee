"""Words and their forms, learned from a dependency treebank: tokens, tags, lemmas, readings and spellings."""
