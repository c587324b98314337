"""From the ballot set to a published list."""
