"""Why a sentence violates a property, and what would mend it."""
