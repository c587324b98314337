"""Counts, their audit tables, and the list."""
