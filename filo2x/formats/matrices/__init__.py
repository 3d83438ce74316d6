"""Matrices of costs, and how they are joined to the places of a table."""
