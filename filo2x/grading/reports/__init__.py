"""One submission's marks and feedback."""
