"""Savings, and the estimate of the routes needed."""
