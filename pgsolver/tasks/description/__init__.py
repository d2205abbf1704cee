"""A grammar in sentences, with rates and examples."""
