"""What joins the components into a solver, and hands its results to Python."""
