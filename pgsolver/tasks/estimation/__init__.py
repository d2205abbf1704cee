"""How accurate a parser is, estimated without gold trees."""
