"""Trees as SVG: one drawing for the HTML report, for notebooks and for papers."""
