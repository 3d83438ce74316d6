"""The problem, a solution, and the edits and messages that change it (sections 1, 3.1 and 3.4)."""
