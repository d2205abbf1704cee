"""Questions about a grammar itself."""
