"""Constants fitted to tests, or to a plastic solution."""
