"""Damage models: arrays in and arrays out, with no meshes and no files."""
