"""A vote at a conference: the desk, the screen, re-ballots and the confirmation on paper."""
