"""Text to be parsed, raw or tagged."""
