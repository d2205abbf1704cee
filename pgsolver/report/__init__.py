"""Terminal tables, tree drawings and the HTML report."""
