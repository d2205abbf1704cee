"""Files about labels: tagsets, and mappings between them."""
