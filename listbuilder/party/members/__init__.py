"""The party, its members, and importing them from a file."""
