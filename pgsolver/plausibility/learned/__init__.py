"""Learned evidence: weights that give the candidates of any source new probabilities, before the solver chooses."""
