"""The forms in which `enrich` writes verdicts."""
