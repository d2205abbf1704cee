"""The log-linear tagger, which every source that tags words uses."""
