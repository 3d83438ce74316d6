"""A user's rules as Python objects: loading them, naming them, and copying what they use."""
