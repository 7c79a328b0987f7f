"""The public functions. Paths become objects here, and nowhere below."""
