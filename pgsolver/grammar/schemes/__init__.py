"""Conversion between dependencies and phrase structure, by rules that are data."""
