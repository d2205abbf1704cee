"""Files of grammars: the text notation, GP XML, and graphs."""
