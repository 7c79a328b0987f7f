"""Linear buckling of the web as a thin plate, under its membrane stresses."""
