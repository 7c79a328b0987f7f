"""Joins the stresses and the damage models into results."""
