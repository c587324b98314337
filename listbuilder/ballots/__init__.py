"""Ballots, from casting to the frozen set that is counted."""
