"""How likely a piece of a tree is: a cost, and the reasons for it in words.

`context` is the vocabulary in which all evidence is stated, `templates` says what is counted and what is learned, and
`judge` adds the evidence up.
"""
