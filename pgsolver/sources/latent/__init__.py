"""A product of PCFGs whose categories are split into latent states (Petrov and others, 2006; Petrov, 2010)."""
