"""The verifiable vote: ballots encrypted in the browser, and a key that is never whole."""
