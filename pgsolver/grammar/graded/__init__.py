"""Graded, head-conditioned properties: counted for `suspects`, and learned for `parse`."""
