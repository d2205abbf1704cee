"""Labels: tagsets, how they decompose and project, head rules, and mappings."""
