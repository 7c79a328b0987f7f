"""Stress histories at many points, and their gradients and planes."""
