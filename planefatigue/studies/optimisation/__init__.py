"""The search for the longest life or the least mass."""
