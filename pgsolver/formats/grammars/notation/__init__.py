"""The `.pg` text notation for grammars."""
