"""The phrases that are most likely to be wrong, for which no repair is sought."""
