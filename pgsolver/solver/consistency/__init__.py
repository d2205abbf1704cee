"""The queries in which only the grammar is given: what it can realise, and what it implies."""
