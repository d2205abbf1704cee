"""The errors of typed sentences."""
