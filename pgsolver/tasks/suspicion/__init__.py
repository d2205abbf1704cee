"""The phrases most likely to be wrong."""
