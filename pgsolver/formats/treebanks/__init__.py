"""Files of trees: one format a module, with `reading` and `writing` in front of them all."""
