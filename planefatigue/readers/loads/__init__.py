"""What the columns of a table mean: loads, flight states, stress histories and fatigue tests."""
