"""Ruin and recreate, how much to ruin, and which results to accept (section 3.3.2)."""
