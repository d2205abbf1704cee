"""Work in batches: in this process, in several, or on a cluster."""
