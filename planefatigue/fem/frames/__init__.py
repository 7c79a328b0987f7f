"""The loads that the bays of a frame put on each other."""
