"""Ruin and recreate, how much to ruin, and which results to accept."""
