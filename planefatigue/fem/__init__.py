"""Meshes, stresses and their recovery. Nothing here knows about fatigue."""
