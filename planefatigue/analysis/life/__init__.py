"""The fatigue life of a panel."""
