"""Delimited text, workbooks and RPC III files, each as named columns with their units."""
