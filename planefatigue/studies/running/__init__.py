"""The workers of a study, and the journal that lets it resume."""
