"""Bytes to trees, grammars and models, and back: one format a module."""
