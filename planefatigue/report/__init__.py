"""Results as JSON, CSV, VTU, figures and HTML."""
