"""Documents as people save them: the prose in them, and the way back from a word to its place in the file."""
