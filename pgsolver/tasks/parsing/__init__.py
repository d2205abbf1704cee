"""Models, their training, and text to trees."""
