"""Suppliers of candidates: the statistical parsers."""
