"""Backups, restoring one, and taking up the votes that a restore has interrupted."""
