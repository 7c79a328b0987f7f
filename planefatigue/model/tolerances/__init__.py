"""The tolerances of a drawing, the designs within them, and how a built part differs."""
