"""The party, its members, and the accounts that sign in."""
