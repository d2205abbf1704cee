"""The query in which the tree is given but may be edited: the smallest repair."""
