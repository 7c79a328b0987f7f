"""Figures, as images to embed."""
