"""A small recurrent network that reads a whole sentence, and gives a second opinion on its tags and brackets."""
