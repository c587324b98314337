"""The trustees of a verifiable vote: they make its key, and shuffle and decrypt its box."""
