"""Costs, neighbours, the solution and its changes, in flat arrays."""
