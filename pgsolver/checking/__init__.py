"""Finding errors: violations, proposed repairs, scores, selection, and wording.

`pipeline` has that way through, and `stages` lists the proposers and the scorers of each kind of input: typed `text`, a
treebank's `annotation`, and the `phrases` of any tree.
"""
