"""The first solution, and an estimate of the routes that it needs (sections 3.2 and 3.3)."""
