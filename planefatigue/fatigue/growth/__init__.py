"""Crack growth laws, and their integration."""
