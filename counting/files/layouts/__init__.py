"""Tables of ballots: `layout` says what one is, `reader` reads by that, and the rest proposes."""
