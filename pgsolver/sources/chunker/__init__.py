"""A tagger coupled with a chunker, as weighted finite-state transducers (Nasr and Volanschi, 2004)."""
