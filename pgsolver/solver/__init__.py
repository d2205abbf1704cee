"""Grammars compiled over candidates to CP-SAT: one encoding of the properties, one module per query."""
