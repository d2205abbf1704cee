"""A treebank PCFG whose symbols are split by annotation."""
