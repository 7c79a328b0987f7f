"""The web: its outline, holes and their shapes, and the parameters that vary them."""
