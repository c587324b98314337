"""Ballots in a table. Each module finds the readings of one layout; `choosing` settles on one."""
