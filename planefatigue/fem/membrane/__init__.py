"""Plane stress: the weak forms, the unit loads, and the stresses that follow."""
