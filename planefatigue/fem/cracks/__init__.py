"""Stress intensity factors of cracked panels."""
