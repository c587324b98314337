"""Makes an election from ballot files: upload, questions, preview."""
