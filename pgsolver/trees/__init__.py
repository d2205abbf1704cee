"""Immutable trees, candidates, tagsets, and the normalised view that a grammar has of a tree."""
