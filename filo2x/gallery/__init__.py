"""Classic rules, to run, read and copy. Each file works as ``--rules`` under its own name."""
