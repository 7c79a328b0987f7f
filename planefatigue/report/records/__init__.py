"""The files that scripts and other tools read."""
