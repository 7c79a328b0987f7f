"""The elastic-plastic web, with mandrels and pins."""
