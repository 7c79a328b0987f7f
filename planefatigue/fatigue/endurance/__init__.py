"""The endurance-surface model."""
