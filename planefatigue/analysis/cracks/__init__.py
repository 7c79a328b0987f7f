"""Total life: initiation and crack growth."""
