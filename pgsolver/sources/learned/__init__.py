"""Learned properties: they weigh the candidates of any source anew, before the solver chooses among them."""
