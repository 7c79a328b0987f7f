"""Rainflow counting, notch rules and Miner's sum."""
