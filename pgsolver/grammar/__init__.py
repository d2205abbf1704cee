"""Properties, grammars and their induction."""
