"""The secret ballot: the voting pages, the envelopes, the key and the opening of the box."""
