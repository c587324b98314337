"""Who the party is, and who may sign in."""
