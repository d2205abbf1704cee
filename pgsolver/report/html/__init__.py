"""The report that a browser opens: one file, with its style, script and data inside."""
