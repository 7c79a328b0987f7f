"""The verdict of a whole frame, from the checks of each of its bays."""
