"""One point or notch, with no finite elements."""
