"""Does the panel stand, and does it pass: buckling, collapse, bearing and the required life."""
