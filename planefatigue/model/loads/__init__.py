"""Load sequences, stress histories and standard spectra."""
