"""The frozen set of ballots that is counted."""
