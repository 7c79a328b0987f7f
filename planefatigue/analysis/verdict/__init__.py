"""The verdict, and what it rests on: open items, accepted items and assumed values."""
