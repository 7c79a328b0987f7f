"""Batches of variants and optimisation, over many analyses."""
