"""How likely a piece of a tree, or a row of words, is.

`context` is the vocabulary in which all evidence is stated, and `templates` says what is counted and what is learned.
"""
