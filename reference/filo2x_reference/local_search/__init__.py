"""The operators, and the descent that applies them (section 3)."""
