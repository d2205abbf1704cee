"""Writing the fixes of findings back into their files."""
