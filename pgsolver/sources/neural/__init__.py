"""A parser on a frozen pretrained encoder, for phrase structure or dependencies. It needs the `neural` extra."""
