"""Who may vote in an election, their credentials, and the mail that brings these."""
