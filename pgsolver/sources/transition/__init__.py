"""A transition parser for dependency trees whose arcs may cross (Karlov and Lacroix, 2012)."""
