"""A parser's output against gold trees."""
