"""What joins the components into a solver: its recipe, its counters and its changes."""
