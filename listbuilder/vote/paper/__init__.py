"""Letters, postal envelopes and ballot papers, up to the moment that they join the box."""
