"""What the HTML report tells of a corpus."""
