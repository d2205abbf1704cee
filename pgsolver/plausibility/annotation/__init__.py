"""How likely each decision of an annotator is, given all the rest of the annotation."""
