"""Files to model objects: the only code that parses what users write."""
