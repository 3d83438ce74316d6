"""Running one submission against its rubric, in a process of its own."""
