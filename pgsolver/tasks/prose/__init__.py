"""Why a typed sentence is wrong, and how to mend it."""
