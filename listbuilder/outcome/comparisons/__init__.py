"""The same ballots counted by the other methods in the paper. Nothing here is official."""
