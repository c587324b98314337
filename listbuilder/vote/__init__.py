"""From a member's ranking to the ballot set."""
