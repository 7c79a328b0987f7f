"""Multiaxial criteria."""
