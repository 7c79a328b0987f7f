"""Pads on one face, which bend a web under loads in its plane."""
