"""Changes to a geometry file that keep its comments and its arithmetic."""
