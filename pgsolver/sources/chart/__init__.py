"""What the chart parsers share: tree transforms, rule tables, kernels, and the way from posteriors to candidates."""
