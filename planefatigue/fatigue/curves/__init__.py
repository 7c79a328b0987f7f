"""Methods that rate counted cycles by an S-N or strain-life curve."""
